/** Bounds that many requests share: {@link dev.rolegate.gateway.limit.Budget}. */
@NullMarked
package dev.rolegate.gateway.limit;

import org.jspecify.annotations.NullMarked;
