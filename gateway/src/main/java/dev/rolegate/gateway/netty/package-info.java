/** The one place that reaches below Vert.x: {@link dev.rolegate.gateway.netty.Connections}. */
@NullMarked
package dev.rolegate.gateway.netty;

import org.jspecify.annotations.NullMarked;
