/**
 * Files that only their owner may read: {@link dev.rolegate.gateway.support.files.PrivateFiles}.
 */
@NullMarked
package dev.rolegate.gateway.support.files;

import org.jspecify.annotations.NullMarked;
