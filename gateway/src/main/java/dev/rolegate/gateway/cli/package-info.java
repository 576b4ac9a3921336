/**
 * The command line, from {@link dev.rolegate.gateway.cli.Main}. Every command but {@code serve} and
 * those on the database is a client of the admin API.
 */
@NullMarked
package dev.rolegate.gateway.cli;

import org.jspecify.annotations.NullMarked;
