package dev.rolegate.gateway.support.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** The Prometheus metrics. No label takes its value from a request, so their number is bounded. */
public final class Metrics {
  private static final Duration[] BOUNDS =
      LongStream.of(1, 5, 10, 25, 50, 100, 250, 1000, 5000, 30_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  /** Keeps the suppliers alive, because the registry references them only weakly. */
  private final Set<DoubleSupplier> sources = ConcurrentHashMap.newKeySet();

  public Metrics() {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    gauge(
        "memory_bytes",
        "Memory in use",
        () -> memory.getHeapMemoryUsage().getUsed(),
        "area",
        "heap");
  }

  /** The labels are names and values in turn. */
  public void gauge(String name, String help, DoubleSupplier value, String... labels) {
    sources.add(value);
    Gauge.builder("rolegate_" + name, value, DoubleSupplier::getAsDouble)
        .description(help)
        .tags(labels)
        .register(registry);
  }

  /** Shows a count that is kept elsewhere. */
  public void total(String name, String help, DoubleSupplier value, String... labels) {
    sources.add(value);
    FunctionCounter.builder("rolegate_" + name, value, DoubleSupplier::getAsDouble)
        .description(help)
        .tags(labels)
        .register(registry);
  }

  public Counter counter(String name, String help, String... labels) {
    return Counter.builder("rolegate_" + name).description(help).tags(labels).register(registry);
  }

  /** A histogram that takes nanoseconds. */
  public LongConsumer histogram(String name, String help, String... labels) {
    io.micrometer.core.instrument.Timer timer =
        io.micrometer.core.instrument.Timer.builder("rolegate_" + name)
            .description(help)
            .tags(labels)
            .serviceLevelObjectives(BOUNDS)
            .register(registry);
    return nanos -> timer.record(nanos, TimeUnit.NANOSECONDS);
  }

  /** In Prometheus's text format. */
  public String scrape() {
    return registry.scrape();
  }
}
