/** Signing in to the console: {@link dev.rolegate.gateway.admin.session.ConsoleSessions}. */
@NullMarked
package dev.rolegate.gateway.admin.session;

import org.jspecify.annotations.NullMarked;
