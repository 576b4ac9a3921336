/**
 * What is told of each S3 request once it is over. {@link
 * dev.rolegate.gateway.proxy.observe.RequestObserver} tells it.
 */
@NullMarked
package dev.rolegate.gateway.proxy.observe;

import org.jspecify.annotations.NullMarked;
