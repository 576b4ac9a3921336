/** Assembles the running program: {@link dev.rolegate.gateway.server.Gateway}. */
@NullMarked
package dev.rolegate.gateway.server;

import org.jspecify.annotations.NullMarked;
