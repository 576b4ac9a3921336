package dev.rolegate.gateway.support.limit;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Limits how many tasks of one sender run at a time, and queues the rest in order. It is not
 * thread-safe.
 */
public final class PerSenderQueue {
  private static final class Lane {
    final Deque<Promise<Void>> waiting = new ArrayDeque<>();
    int running;
  }

  private final int width;
  private final Map<Object, Lane> lanes = new HashMap<>();

  public PerSenderQueue(int width) {
    this.width = width;
  }

  public <T> Future<T> run(Object sender, Supplier<Future<T>> task) {
    Lane lane = lanes.computeIfAbsent(sender, first -> new Lane());
    Promise<Void> turn = Promise.promise();
    if (lane.running < width) {
      lane.running++;
      turn.complete();
    } else {
      lane.waiting.add(turn);
    }
    return turn.future()
        .compose(now -> task.get())
        .onComplete(
            done -> {
              if (!lane.waiting.isEmpty()) {
                lane.waiting.remove().complete();
              } else if (--lane.running == 0) {
                lanes.remove(sender);
              }
            });
  }
}
