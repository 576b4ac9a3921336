/** Writes audit events to a bucket: {@link dev.rolegate.gateway.jobs.export.AuditExporter}. */
@NullMarked
package dev.rolegate.gateway.jobs.export;

import org.jspecify.annotations.NullMarked;
