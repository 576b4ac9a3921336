/**
 * Failures outside the S3 port, each a {@link dev.rolegate.gateway.support.problem.Problem} in
 * plain words.
 */
@NullMarked
package dev.rolegate.gateway.support.problem;

import org.jspecify.annotations.NullMarked;
