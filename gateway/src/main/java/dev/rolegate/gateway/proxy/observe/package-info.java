/**
 * Records each finished S3 request. Start at {@link
 * dev.rolegate.gateway.proxy.observe.RequestObserver}.
 */
@NullMarked
package dev.rolegate.gateway.proxy.observe;

import org.jspecify.annotations.NullMarked;
