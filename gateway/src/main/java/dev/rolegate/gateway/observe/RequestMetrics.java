package dev.rolegate.gateway.observe;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.s3.operation.Operation;
import io.micrometer.core.instrument.Counter;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;

/** Counts S3 requests by operation. An operation's series appear with its first request. */
public final class RequestMetrics {
  private record Series(
      Map<Ending, Counter> endings, Counter received, Counter sent, LongConsumer durations) {}

  private final Metrics metrics;
  private final Map<String, Series> byOperation = new ConcurrentHashMap<>();
  private final LongAdder inProgress = new LongAdder();

  public RequestMetrics(Metrics metrics) {
    this.metrics = metrics;
    metrics.gauge("requests_in_progress", "S3 requests in progress", inProgress::sum);
  }

  void begin() {
    inProgress.increment();
  }

  void end(Exchange exchange, Ending ending) {
    Operation operation = exchange.trace().operation();
    String name = operation == null ? "Unknown" : operation.type().s3Name();
    Series series = byOperation.get(name);
    if (series == null) {
      series = byOperation.computeIfAbsent(name, this::seriesOf);
    }
    requireNonNull(series.endings().get(ending)).increment();
    series.received().increment((double) exchange.request().bodyBytes());
    series.sent().increment((double) exchange.response().bodyBytes());
    series.durations().accept(exchange.trace().elapsedNanos());
    inProgress.decrement();
  }

  private Series seriesOf(String operation) {
    Map<Ending, Counter> endings = new EnumMap<>(Ending.class);
    for (Ending ending : Ending.values()) {
      endings.put(
          ending,
          metrics.counter(
              "requests",
              "S3 requests that have ended",
              "operation",
              operation,
              "outcome",
              ending.word()));
    }
    return new Series(
        endings,
        metrics.counter(
            "received_bytes", "Bytes in the bodies of S3 requests", "operation", operation),
        metrics.counter(
            "sent_bytes", "Bytes in the bodies of S3 responses", "operation", operation),
        metrics.histogram(
            "request_duration",
            "From a request's head to the end of its response",
            "operation",
            operation));
  }
}
