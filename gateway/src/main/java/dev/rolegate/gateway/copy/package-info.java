/**
 * Copies an object from one store to another, on an event loop: {@link
 * dev.rolegate.gateway.copy.Copier}.
 */
@NullMarked
package dev.rolegate.gateway.copy;

import org.jspecify.annotations.NullMarked;
