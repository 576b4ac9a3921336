/**
 * Carries transfers out. The {@link dev.rolegate.gateway.mover.Scheduler} gives each iteration and
 * each verification a {@code Run}, whose workers block while the event loops move the bytes.
 */
@NullMarked
package dev.rolegate.gateway.mover;

import org.jspecify.annotations.NullMarked;
