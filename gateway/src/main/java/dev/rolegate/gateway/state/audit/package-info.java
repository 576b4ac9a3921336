/**
 * What the audit log records: {@link dev.rolegate.gateway.state.audit.AuditEvent}. The events of
 * requests go through the {@link dev.rolegate.gateway.state.audit.AuditRecorder}.
 */
@NullMarked
package dev.rolegate.gateway.state.audit;

import org.jspecify.annotations.NullMarked;
