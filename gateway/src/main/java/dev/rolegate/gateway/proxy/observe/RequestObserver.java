package dev.rolegate.gateway.proxy.observe;

import dev.rolegate.gateway.proxy.exchange.S3Exchange;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reports each request to the metrics, the audit log and the access log, without blocking.
 *
 * @param accessLog null if there is none
 */
public record RequestObserver(
    RequestMetrics metrics, RequestAudit audit, @Nullable AccessLog accessLog)
    implements Consumer<S3Exchange> {
  @Override
  public void accept(S3Exchange exchange) {
    metrics.begin();
    exchange.onOver(
        () -> {
          RequestOutcome requestOutcome = RequestOutcome.of(exchange);
          metrics.end(exchange, requestOutcome);
          audit.record(exchange, requestOutcome);
          if (accessLog != null) {
            accessLog.record(exchange, requestOutcome);
          }
        });
  }
}
