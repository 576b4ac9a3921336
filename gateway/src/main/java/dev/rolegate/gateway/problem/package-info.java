/**
 * Failures outside the S3 port, each a {@link dev.rolegate.gateway.problem.Problem} in plain words.
 */
@NullMarked
package dev.rolegate.gateway.problem;

import org.jspecify.annotations.NullMarked;
