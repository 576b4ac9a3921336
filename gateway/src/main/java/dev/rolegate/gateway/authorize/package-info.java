/**
 * Decides S3 operations. Only an {@link dev.rolegate.gateway.authorize.Allowed} reaches the store.
 */
@NullMarked
package dev.rolegate.gateway.authorize;

import org.jspecify.annotations.NullMarked;
