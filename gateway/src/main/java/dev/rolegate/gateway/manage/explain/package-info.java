/**
 * Explains access, using the code that decides real requests: {@link
 * dev.rolegate.gateway.manage.explain.AccessCheck} for one request, and {@link
 * dev.rolegate.gateway.manage.explain.AccessPath} for a bucket or an account.
 */
@NullMarked
package dev.rolegate.gateway.manage.explain;

import org.jspecify.annotations.NullMarked;
