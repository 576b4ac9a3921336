/** The gateway as a client of OpenID providers. Start at {@link CodeFlow}. */
@NullMarked
package dev.rolegate.gateway.identity.oidc;

import org.jspecify.annotations.NullMarked;
