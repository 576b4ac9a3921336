/** Bounds that many requests share: {@link dev.rolegate.gateway.support.limit.ByteBudget}. */
@NullMarked
package dev.rolegate.gateway.support.limit;

import org.jspecify.annotations.NullMarked;
