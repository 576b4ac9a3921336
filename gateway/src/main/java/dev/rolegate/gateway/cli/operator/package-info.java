/**
 * The commands that run on the gateway's own machine: {@code serve}, and those that open the
 * database directly.
 */
@NullMarked
package dev.rolegate.gateway.cli.operator;

import org.jspecify.annotations.NullMarked;
