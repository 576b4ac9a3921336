/**
 * Backup, restore and other database maintenance that needs no running gateway. {@link
 * dev.rolegate.gateway.jobs.maintenance.LoadedState} opens the database.
 */
@NullMarked
package dev.rolegate.gateway.jobs.maintenance;

import org.jspecify.annotations.NullMarked;
