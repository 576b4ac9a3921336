/**
 * The access model, in memory and in the database. Requests read {@link
 * dev.rolegate.gateway.state.AccessState#world()}, and never wait for the database.
 */
@NullMarked
package dev.rolegate.gateway.state;

import org.jspecify.annotations.NullMarked;
