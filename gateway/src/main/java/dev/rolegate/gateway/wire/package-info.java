/**
 * HTTP/1.1 on Vert.x's TCP servers and clients, for both sides of the data path: a {@link
 * dev.rolegate.gateway.wire.S3Listener} takes clients' requests, and a {@link
 * dev.rolegate.gateway.wire.StoreConnectionPool} makes calls to a store. Vert.x's own HTTP would
 * copy each piece of a body to the heap; here a piece goes from one socket to the other in the
 * pooled buffer that it was read into.
 *
 * <p>A request and its calls live on one {@link dev.rolegate.gateway.wire.EventLoop}, so nothing
 * locks. A body is read once, written on, and not read again until that write has left: a body
 * holds one buffer, however slow its receiver.
 */
@NullMarked
package dev.rolegate.gateway.wire;

import org.jspecify.annotations.NullMarked;
