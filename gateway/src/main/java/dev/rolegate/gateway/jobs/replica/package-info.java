/**
 * What keeps one gateway in step with the others: {@link
 * dev.rolegate.gateway.jobs.replica.DatabasePoller} and {@link
 * dev.rolegate.gateway.jobs.replica.ReplicaHeartbeat}.
 */
@NullMarked
package dev.rolegate.gateway.jobs.replica;

import org.jspecify.annotations.NullMarked;
