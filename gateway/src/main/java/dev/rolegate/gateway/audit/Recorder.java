package dev.rolegate.gateway.audit;

import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.limit.Outbox;
import dev.rolegate.gateway.limit.Rates;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Takes the events of requests without ever blocking, and counts those that it drops. */
public final class Recorder {
  private static final int MAX_WAITING = 40_000;

  private final Outbox<Event> outbox;
  private final Rates bySender = new Rates(100, Duration.ofSeconds(10));
  private final Rates overall = new Rates(2000, Duration.ofSeconds(10));
  private final Map<Id, Integer> waitingByTenant = new ConcurrentHashMap<>();
  private final LongAdder overShare = new LongAdder();
  private final LongAdder overRate = new LongAdder();

  /** The log blocks, and throws if it cannot take a batch. */
  public Recorder(Consumer<List<Event>> log) {
    this.outbox =
        new Outbox<>(
            MAX_WAITING,
            events -> {
              log.accept(events);
              events.forEach(this::release);
            });
  }

  /**
   * A tenant may have only as many events waiting as there is room left, so none can fill the
   * queue.
   */
  public void record(Event event) {
    boolean fair =
        waitingByTenant.merge(event.target().tenantId(), 1, Integer::sum)
            <= MAX_WAITING - outbox.waiting();
    if (!fair) {
      overShare.increment();
    }
    if (!fair || !outbox.offer(event)) {
      release(event);
    }
  }

  /**
   * Records a refusal, within a rate for its sender, so that one flood hides nobody else's.
   *
   * @param sender a proven key, or else an address
   */
  public void recordRefusal(Object sender, Supplier<Event> event) {
    if (bySender.admits(sender) && overall.admits(this)) {
      record(event.get());
    } else {
      overRate.increment();
    }
  }

  public Outbox<Event> outbox() {
    return outbox;
  }

  public long droppedOverRate() {
    return overRate.sum();
  }

  public long droppedForRoom() {
    return overShare.sum() + outbox.dropped();
  }

  private void release(Event event) {
    waitingByTenant.computeIfPresent(
        event.target().tenantId(), (id, count) -> count == 1 ? null : count - 1);
  }
}
