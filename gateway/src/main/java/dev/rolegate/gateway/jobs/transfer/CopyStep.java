package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.copy.CopyControl;
import dev.rolegate.gateway.store.copy.StoreRefusalException;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.gateway.wire.StoreCall;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;

/** One step of a copy. It runs on an event loop while a worker thread waits for it. */
final class CopyStep implements CopyControl {
  static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final List<Duration> RETRY_DELAYS =
      List.of(Duration.ofMillis(200), Duration.ofSeconds(1), Duration.ofSeconds(4));

  private final TransferRun run;
  private final Runnable check;
  private final LongAdder moved;
  private final List<StoreCall> calls = new ArrayList<>(2);
  private long bytesCounted;
  private long owedNanos;
  private boolean cancelled;

  private CopyStep(TransferRun run, Runnable check, LongAdder moved) {
    this.run = run;
    this.check = check;
    this.moved = moved;
  }

  /**
   * Runs the step without retries. Blocks.
   *
   * @param requests how many store requests it makes, for the rate limit
   * @param check throws to cancel the step; also called on the event loop
   */
  static <T> T runOnce(
      TransferRun run,
      int requests,
      Runnable check,
      LongAdder moved,
      Function<StreamingCopier, io.vertx.core.Future<T>> step) {
    run.pause(run.requests.take(requests));
    CopyStep copyStep = new CopyStep(run, check, moved);
    Executor loop = run.services.loops().next();
    boolean succeeded = false;
    try {
      T result =
          await(
              CompletableFuture.supplyAsync(
                      () -> step.apply(new StreamingCopier(copyStep)).toCompletionStage(), loop)
                  .thenCompose(stage -> stage),
              check);
      succeeded = true;
      return result;
    } finally {
      if (!succeeded) {
        loop.execute(copyStep::cancel);
      }
    }
  }

  /** Runs the work, and retries it with backoff after a transient failure. */
  static <T> T retrying(TransferRun run, Supplier<T> work) {
    for (Duration pause : RETRY_DELAYS) {
      try {
        return work.get();
      } catch (RuntimeException fault) {
        if (!isTransient(fault)) {
          throw fault;
        }
        run.pause(pause.toNanos());
      }
    }
    return work.get();
  }

  static boolean isTransient(RuntimeException fault) {
    int status = ObjectCalls.statusOf(fault);
    return fault instanceof UncheckedIOException
        || (fault instanceof StoreFailure failure && !failure.isRefusal())
        || (status >= 500 && status != 501)
        || status == 429
        || status == 499
        || status == 409
        || (fault instanceof StoreRefusalException refusal
            && refusal.stated().code().equals("RequestTimeout"));
  }

  /** Waits for the result or rethrows the work's exception, running the check periodically. */
  static <T> T await(CompletableFuture<T> work, Runnable check) {
    while (true) {
      try {
        return work.get(CHECK_NANOS, TimeUnit.NANOSECONDS);
      } catch (TimeoutException e) {
        check.run();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new RunStoppedException(RunStoppedException.Kind.STOPPED, "it was interrupted");
      } catch (ExecutionException e) {
        throw e.getCause() instanceof RuntimeException own
            ? own
            : new UncheckedIOException(new IOException(e.getCause()));
      }
    }
  }

  @Override
  public void guard(StoreCall call) {
    check();
    calls.add(call);
  }

  @Override
  public void check() {
    if (cancelled) {
      throw new RunStoppedException(RunStoppedException.Kind.STOPPED, "it was called off");
    }
    check.run();
  }

  @Override
  public void count(int bytes, boolean progress) {
    if (progress) {
      bytesCounted += bytes;
      moved.add(bytes);
    }
    owedNanos = run.bytes.take(bytes);
  }

  @Override
  public io.vertx.core.Future<Void> pace() {
    long nanos = owedNanos;
    owedNanos = 0;
    return nanos == 0
        ? io.vertx.core.Future.succeededFuture()
        : EventLoop.sleep(Duration.ofNanos(nanos));
  }

  private void cancel() {
    cancelled = true;
    calls.forEach(StoreCall::reset);
    moved.add(-bytesCounted);
  }
}
