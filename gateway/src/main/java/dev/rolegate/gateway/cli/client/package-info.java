/**
 * How a command finds and calls the admin API. Each command mixes in {@link
 * dev.rolegate.gateway.cli.client.AdminApiOptions}.
 */
@NullMarked
package dev.rolegate.gateway.cli.client;

import org.jspecify.annotations.NullMarked;
