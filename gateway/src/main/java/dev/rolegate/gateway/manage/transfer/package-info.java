/**
 * Transfers as people manage them: {@link dev.rolegate.gateway.manage.transfer.TransferActions}.
 */
@NullMarked
package dev.rolegate.gateway.manage.transfer;

import org.jspecify.annotations.NullMarked;
