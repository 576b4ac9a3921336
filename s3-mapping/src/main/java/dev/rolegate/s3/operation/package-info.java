/**
 * From a request to a typed {@link dev.rolegate.s3.operation.Operation}, through the table in
 * {@link dev.rolegate.s3.operation.OperationType}, and on to the permissions that it {@link
 * dev.rolegate.s3.operation.Need needs}.
 */
@NullMarked
package dev.rolegate.s3.operation;

import org.jspecify.annotations.NullMarked;
