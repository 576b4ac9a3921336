/**
 * The conditions of a request, and whether they hold: {@link dev.rolegate.s3.condition.Conditions}.
 */
@NullMarked
package dev.rolegate.s3.condition;

import org.jspecify.annotations.NullMarked;
