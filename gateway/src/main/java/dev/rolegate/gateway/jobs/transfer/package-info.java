/**
 * Runs transfers. The {@link dev.rolegate.gateway.jobs.transfer.TransferScheduler} gives each
 * iteration and each verification a {@code TransferRun}, whose workers block while the event loops
 * move the bytes.
 */
@NullMarked
package dev.rolegate.gateway.jobs.transfer;

import org.jspecify.annotations.NullMarked;
