/** The S3 port. The request path is {@link dev.rolegate.gateway.s3port.S3Handler}. */
@NullMarked
package dev.rolegate.gateway.s3port;

import org.jspecify.annotations.NullMarked;
