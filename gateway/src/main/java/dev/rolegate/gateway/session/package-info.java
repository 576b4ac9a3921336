/** Signing in to the console: {@link dev.rolegate.gateway.session.Sessions}. */
@NullMarked
package dev.rolegate.gateway.session;

import org.jspecify.annotations.NullMarked;
