package dev.rolegate.gateway.observe;

import dev.rolegate.gateway.exchange.Exchange;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tells the metrics, the audit log and the access log of each request, without blocking.
 *
 * @param accessLog null if there is none
 */
public record Observer(RequestMetrics metrics, RequestAudit audit, @Nullable AccessLog accessLog)
    implements Consumer<Exchange> {
  @Override
  public void accept(Exchange exchange) {
    metrics.begin();
    exchange.onOver(
        () -> {
          Ending ending = Ending.of(exchange);
          metrics.end(exchange, ending);
          audit.record(exchange, ending);
          if (accessLog != null) {
            accessLog.record(exchange, ending);
          }
        });
  }
}
