/**
 * Carries transfers out. The {@link dev.rolegate.gateway.jobs.transfer.TransferScheduler} gives
 * each iteration and each verification a {@code Run}, whose workers block while the event loops
 * move the bytes.
 */
@NullMarked
package dev.rolegate.gateway.jobs.transfer;

import org.jspecify.annotations.NullMarked;
