/**
 * Work on the database itself, which needs no running gateway. {@link
 * dev.rolegate.gateway.upkeep.OpenState} opens it.
 */
@NullMarked
package dev.rolegate.gateway.upkeep;

import org.jspecify.annotations.NullMarked;
