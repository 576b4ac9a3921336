/**
 * The stores behind the gateway. A {@link dev.rolegate.gateway.store.StoreClient} carries clients'
 * requests on an event loop; {@link dev.rolegate.gateway.store.StoreBuckets} makes the gateway's
 * own blocking calls.
 */
@NullMarked
package dev.rolegate.gateway.store;

import org.jspecify.annotations.NullMarked;
