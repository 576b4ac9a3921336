/** The S3 port. The request path is {@link dev.rolegate.gateway.proxy.S3Handler}. */
@NullMarked
package dev.rolegate.gateway.proxy;

import org.jspecify.annotations.NullMarked;
