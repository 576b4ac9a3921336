/**
 * Answers about access, from the code that decides real requests: {@link
 * dev.rolegate.gateway.explain.AccessCheck} for one request, and {@link
 * dev.rolegate.gateway.explain.Reach} for a bucket or an account.
 */
@NullMarked
package dev.rolegate.gateway.explain;

import org.jspecify.annotations.NullMarked;
