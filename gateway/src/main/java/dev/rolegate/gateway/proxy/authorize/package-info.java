/**
 * Authorizes S3 operations. Only an {@link dev.rolegate.gateway.proxy.authorize.AllowedOperation}
 * reaches the store.
 */
@NullMarked
package dev.rolegate.gateway.proxy.authorize;

import org.jspecify.annotations.NullMarked;
