/**
 * The store that runs inside the gateway when no other is named: {@link
 * dev.rolegate.gateway.store.embedded.EmbeddedStore}.
 */
@NullMarked
package dev.rolegate.gateway.store.embedded;

import org.jspecify.annotations.NullMarked;
