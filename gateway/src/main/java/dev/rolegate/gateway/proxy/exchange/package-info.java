/**
 * The client's side of one S3 request. An {@link dev.rolegate.gateway.proxy.exchange.S3Exchange}
 * reads its body and answers it, on the connection's event loop.
 */
@NullMarked
package dev.rolegate.gateway.proxy.exchange;

import org.jspecify.annotations.NullMarked;
