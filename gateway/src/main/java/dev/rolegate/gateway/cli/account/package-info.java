/** The commands for tenants, projects, accounts, groups and keys. */
@NullMarked
package dev.rolegate.gateway.cli.account;

import org.jspecify.annotations.NullMarked;
