/**
 * HTTP/1.1 on Vert.x's TCP servers and clients, for both sides of the data path. An {@link
 * dev.rolegate.gateway.wire.S3Listener} accepts clients' requests, and a {@link
 * dev.rolegate.gateway.wire.StoreConnectionPool} makes calls to a store. Vert.x's own HTTP would
 * copy each piece of a body to the heap. Here a piece goes from one socket to the other in the
 * pooled buffer that it was read into.
 *
 * <p>A request and its calls run on one {@link dev.rolegate.gateway.wire.EventLoop}, so they need
 * no locks. After a piece of a body is forwarded, nothing more is read until it has been sent. A
 * body therefore holds one buffer, however slow its receiver is.
 */
@NullMarked
package dev.rolegate.gateway.wire;

import org.jspecify.annotations.NullMarked;
