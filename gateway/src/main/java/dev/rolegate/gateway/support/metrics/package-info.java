/** The registry of Prometheus metrics: {@link dev.rolegate.gateway.support.metrics.Metrics}. */
@NullMarked
package dev.rolegate.gateway.support.metrics;

import org.jspecify.annotations.NullMarked;
