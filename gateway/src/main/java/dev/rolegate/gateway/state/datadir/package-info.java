/** The files of the {@link dev.rolegate.gateway.state.datadir.DataFolder}. */
@NullMarked
package dev.rolegate.gateway.state.datadir;

import org.jspecify.annotations.NullMarked;
