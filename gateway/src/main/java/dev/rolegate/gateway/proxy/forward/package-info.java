/**
 * Forwards allowed operations to the store and relays its responses, on the client's event loop.
 * Start at {@link dev.rolegate.gateway.proxy.forward.Forwarder}.
 */
@NullMarked
package dev.rolegate.gateway.proxy.forward;

import org.jspecify.annotations.NullMarked;
