/**
 * What commands read from the user and print. {@link dev.rolegate.gateway.cli.terminal.Terminal}
 * prints text or JSON.
 */
@NullMarked
package dev.rolegate.gateway.cli.terminal;

import org.jspecify.annotations.NullMarked;
