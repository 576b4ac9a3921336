/** A bucket's rules for browsers: {@link dev.rolegate.s3.cors.CorsRules}. */
@NullMarked
package dev.rolegate.s3.cors;

import org.jspecify.annotations.NullMarked;
