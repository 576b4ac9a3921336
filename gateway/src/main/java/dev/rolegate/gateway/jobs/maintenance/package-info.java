/**
 * Work on the database itself, which needs no running gateway. {@link
 * dev.rolegate.gateway.jobs.maintenance.LoadedState} opens it.
 */
@NullMarked
package dev.rolegate.gateway.jobs.maintenance;

import org.jspecify.annotations.NullMarked;
