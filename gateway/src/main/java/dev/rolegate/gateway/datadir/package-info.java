/** The files of the {@link dev.rolegate.gateway.datadir.DataFolder}. */
@NullMarked
package dev.rolegate.gateway.datadir;

import org.jspecify.annotations.NullMarked;
