/** The commands that grant access, explain it and read the audit log. */
@NullMarked
package dev.rolegate.gateway.cli.access;

import org.jspecify.annotations.NullMarked;
