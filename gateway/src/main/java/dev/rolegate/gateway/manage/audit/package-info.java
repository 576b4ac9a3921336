/**
 * Reading the audit log, choosing what it records, and requesting exports: {@link
 * dev.rolegate.gateway.manage.audit.AuditActions}.
 */
@NullMarked
package dev.rolegate.gateway.manage.audit;

import org.jspecify.annotations.NullMarked;
