package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.state.IterationTotals;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Hands objects to the workers, and counts their results in the order of the keys. So all up to the
 * last counted key is done, and that key is all it takes to go on. For the run's own thread.
 */
final class OrderedWorkQueue<T> {
  /** How far the walk may be ahead of the count. */
  private static final int SIZE = 1000;

  private static final long SAVE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private record Pending<T>(
      PairedListing.Pair pair, LongAdder moved, CompletableFuture<T> result) {}

  private final TransferRun run;
  private final BiConsumer<PairedListing.Pair, T> count;
  private final Runnable save;
  private final Deque<Pending<T>> pending = new ArrayDeque<>();
  private long savedAt = System.nanoTime();

  /** The progress is saved twice a second. */
  OrderedWorkQueue(TransferRun run, BiConsumer<PairedListing.Pair, T> count, Runnable save) {
    this.run = run;
    this.count = count;
    this.save = save;
  }

  /** For a key that takes no work. */
  void add(PairedListing.Pair pair, T result) {
    pending.add(new Pending<>(pair, new LongAdder(), CompletableFuture.completedFuture(result)));
    settle(SIZE - 1);
  }

  /** The work adds the bytes that it has moved to its argument. */
  void submit(PairedListing.Pair pair, Function<LongAdder, T> work) {
    LongAdder moved = new LongAdder();
    pending.add(
        new Pending<>(
            pair,
            moved,
            CompletableFuture.supplyAsync(() -> work.apply(moved), run.objectWorkers)));
    settle(SIZE - 1);
  }

  /** Waits for all, and counts them. */
  void drain() {
    settle(0);
  }

  /** Those that have ended with that result, and are not counted yet. */
  IterationTotals.Count ahead(T result) {
    return pending.stream()
        .filter(each -> hasResult(each) && each.result().join().equals(result))
        .map(each -> each.pair().count())
        .reduce(IterationTotals.Count.ZERO, IterationTotals.Count::plus);
  }

  long bytesOnTheirWay() {
    return pending.stream()
        .filter(each -> !each.result().isDone())
        .mapToLong(each -> each.moved().sum())
        .sum();
  }

  /** For the last save of a run that was halted. */
  void forgetUnfinished() {
    pending.removeIf(each -> !hasResult(each));
  }

  private boolean hasResult(Pending<T> each) {
    return each.result().isDone() && !each.result().isCompletedExceptionally();
  }

  /** Counts what has ended, and waits until no more than that many are left. */
  private void settle(int most) {
    while (!pending.isEmpty() && (pending.size() > most || pending.getFirst().result().isDone())) {
      Pending<T> first = pending.getFirst();
      count.accept(first.pair(), CopyStep.await(first.result(), this::saveIfDue));
      pending.remove();
    }
    saveIfDue();
  }

  private void saveIfDue() {
    run.check();
    if (System.nanoTime() - savedAt > SAVE_NANOS) {
      save.run();
      savedAt = System.nanoTime();
    }
  }
}
