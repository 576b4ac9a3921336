/**
 * What the audit log records: {@link dev.rolegate.gateway.audit.Event}. Those of requests pass
 * through the {@link dev.rolegate.gateway.audit.Recorder}.
 */
@NullMarked
package dev.rolegate.gateway.audit;

import org.jspecify.annotations.NullMarked;
