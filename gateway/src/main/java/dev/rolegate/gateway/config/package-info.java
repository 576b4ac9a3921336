/**
 * The {@link dev.rolegate.gateway.config.Settings} of {@code serve}, read from flags, variables and
 * a file.
 */
@NullMarked
package dev.rolegate.gateway.config;

import org.jspecify.annotations.NullMarked;
