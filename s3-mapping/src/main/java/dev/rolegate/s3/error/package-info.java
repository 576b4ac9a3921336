/** Typed S3 errors: every refusal is an {@link dev.rolegate.s3.error.S3Exception}. */
@NullMarked
package dev.rolegate.s3.error;

import org.jspecify.annotations.NullMarked;
