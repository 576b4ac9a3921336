package dev.rolegate.gateway.observe;

import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.s3.operation.Operation;
import io.micrometer.core.instrument.Counter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** Counts S3 requests by operation. An operation's series appear with its first request. */
public final class RequestMetrics {
  private record Series(
      List<Counter> endings, Counter received, Counter sent, LongConsumer durations) {}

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
    series.endings().get(ending.ordinal()).increment();
    series.received().increment((double) exchange.request().bodyBytes());
    series.sent().increment((double) exchange.response().bodyBytes());
    series.durations().accept(exchange.trace().elapsedNanos());
    inProgress.decrement();
  }

  private Series seriesOf(String operation) {
    return new Series(
        Stream.of(Ending.values())
            .map(
                ending ->
                    metrics.counter(
                        "requests",
                        "S3 requests that have ended",
                        "operation",
                        operation,
                        "outcome",
                        ending.word()))
            .toList(),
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
