/**
 * Access as a file. {@link dev.rolegate.gateway.manage.accessfile.AccessFileApply} brings a tenant
 * in line with one.
 */
@NullMarked
package dev.rolegate.gateway.manage.accessfile;

import org.jspecify.annotations.NullMarked;
