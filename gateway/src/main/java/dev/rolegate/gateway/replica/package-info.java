/**
 * What keeps one gateway in step with the others: {@link dev.rolegate.gateway.replica.Follower} and
 * {@link dev.rolegate.gateway.replica.Presence}.
 */
@NullMarked
package dev.rolegate.gateway.replica;

import org.jspecify.annotations.NullMarked;
