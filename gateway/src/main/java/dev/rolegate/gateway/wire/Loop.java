package dev.rolegate.gateway.wire;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoop;
import io.netty.handler.codec.DateFormatter;
import io.netty.util.concurrent.FastThreadLocal;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Date;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** One event loop, and the connections that live on it. */
public final class Loop {
  private static final FastThreadLocal<Loop> CURRENT = new FastThreadLocal<>();

  /** What is written stays in memory until it is flushed. */
  private static final int MAX_BATCH = 64;

  final EventLoop events;
  final Set<Link> links = new HashSet<>();
  private final Executor workers;
  private final Deque<Link> unflushed = new ArrayDeque<>();
  private String date = "";

  Loop(EventLoop events, Executor workers) {
    this.events = events;
    this.workers = workers;
  }

  public static Loop current() {
    return requireNonNull(CURRENT.get(), "not on an event loop");
  }

  /** Runs what takes too long for a loop on a worker, and completes on the calling loop. */
  public static <T> Future<T> offload(Callable<T> work) {
    return offload(current().workers, work);
  }

  public static <T> Future<T> offload(Executor executor, Callable<T> work) {

    return await(
        CompletableFuture.supplyAsync(
            () -> {
              try {
                return work.call();
              } catch (Exception e) {
                throw new CompletionException(e);
              }
            },
            executor));
  }

  /** The outcome of another thread's work, on the calling loop. */
  @SuppressWarnings("FutureReturnValueIgnored") // The promise carries the outcome.
  public static <T> Future<T> await(CompletionStage<T> work) {
    Promise<T> outcome = Promise.promise();
    work.whenCompleteAsync(
        (result, failure) ->
            outcome.complete(
                result, failure instanceof CompletionException ? failure.getCause() : failure),
        current().events);
    return outcome.future();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The promise carries the outcome.
  public static Future<Void> sleep(Duration time) {
    Promise<Void> over = Promise.promise();
    current().events.schedule(() -> over.complete(), time.toNanos(), TimeUnit.NANOSECONDS);
    return over.future();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the loop stops.
  void start() {
    events.execute(() -> CURRENT.set(this));
    events.scheduleWithFixedDelay(this::onSecond, 0, 1, TimeUnit.SECONDS);
  }

  /**
   * Flushes once all that is ready has been read. Requests and sends then each run in a batch, with
   * their code still in the CPU's cache.
   */
  void flushSoon(Link link) {
    if (unflushed.isEmpty()) {
      events.execute(this::flushAll);
    }
    unflushed.add(link);
    if (unflushed.size() > MAX_BATCH) {
      link.channel.flush();
    }
  }

  Executor workers() {
    return workers;
  }

  /** The value of a {@code Date} header. */
  String date() {
    return date;
  }

  /** One sweep serves every timeout, so that a request sets no timer. */
  private void onSecond() {
    date = DateFormatter.format(Date.from(Instant.now()));
    List.copyOf(links).forEach(Link::onSecond);
  }

  private void flushAll() {
    for (int left = unflushed.size(); left > 0; left--) {
      unflushed.remove().onFlushDue();
    }
    if (!unflushed.isEmpty()) {
      events.execute(this::flushAll);
    }
  }
}
