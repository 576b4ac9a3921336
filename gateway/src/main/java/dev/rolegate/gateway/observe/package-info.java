/**
 * What is told of each S3 request once it is over. {@link dev.rolegate.gateway.observe.Observer}
 * tells it.
 */
@NullMarked
package dev.rolegate.gateway.observe;

import org.jspecify.annotations.NullMarked;
