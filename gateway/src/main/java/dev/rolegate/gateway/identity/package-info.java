/** Who is calling, on either port: {@link dev.rolegate.gateway.identity.Authenticator}. */
@NullMarked
package dev.rolegate.gateway.identity;

import org.jspecify.annotations.NullMarked;
