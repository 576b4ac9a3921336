/**
 * Access as a file. {@link dev.rolegate.gateway.accessfile.Apply} brings a tenant in line with one.
 */
@NullMarked
package dev.rolegate.gateway.accessfile;

import org.jspecify.annotations.NullMarked;
