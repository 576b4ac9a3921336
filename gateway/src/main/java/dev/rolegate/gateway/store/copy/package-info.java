/**
 * Copies an object from one store to another, on an event loop: {@link
 * dev.rolegate.gateway.store.copy.StreamingCopier}.
 */
@NullMarked
package dev.rolegate.gateway.store.copy;

import org.jspecify.annotations.NullMarked;
