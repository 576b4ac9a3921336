/**
 * The store that runs inside the gateway when no other is named: {@link
 * dev.rolegate.gateway.embedded.EmbeddedStore}.
 */
@NullMarked
package dev.rolegate.gateway.embedded;

import org.jspecify.annotations.NullMarked;
