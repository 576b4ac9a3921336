/** Transfers as people manage them: {@link dev.rolegate.gateway.transfer.TransferActs}. */
@NullMarked
package dev.rolegate.gateway.transfer;

import org.jspecify.annotations.NullMarked;
