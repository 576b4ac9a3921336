/**
 * The audit log as its readers meet it: {@link dev.rolegate.gateway.auditing.AuditActs} and the
 * {@link dev.rolegate.gateway.auditing.Exporter}.
 */
@NullMarked
package dev.rolegate.gateway.auditing;

import org.jspecify.annotations.NullMarked;
