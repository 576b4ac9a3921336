/**
 * What {@code serve} is told: {@link dev.rolegate.gateway.config.Settings}, from flags, variables
 * and a file.
 */
@NullMarked
package dev.rolegate.gateway.config;

import org.jspecify.annotations.NullMarked;
