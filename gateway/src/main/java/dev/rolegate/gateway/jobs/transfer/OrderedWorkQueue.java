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
 * Hands objects to the workers, and counts their results in key order. Everything up to the last
 * counted key is therefore done, and a run can resume from that key alone. Only the run's own
 * thread uses it.
 */
final class OrderedWorkQueue<T> {
  /** The most keys that may be listed but not yet counted. */
  private static final int MAX_PENDING = 1000;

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

  /** Adds a key whose result is already known. */
  void add(PairedListing.Pair pair, T result) {
    pending.add(new Pending<>(pair, new LongAdder(), CompletableFuture.completedFuture(result)));
    countFinished(MAX_PENDING - 1);
  }

  /** Gives the work to a worker. The work reports its bytes to the counter that it receives. */
  void submit(PairedListing.Pair pair, Function<LongAdder, T> work) {
    LongAdder moved = new LongAdder();
    pending.add(
        new Pending<>(
            pair,
            moved,
            CompletableFuture.supplyAsync(() -> work.apply(moved), run.objectWorkers)));
    countFinished(MAX_PENDING - 1);
  }

  /** Waits for all, and counts them. */
  void drain() {
    countFinished(0);
  }

  /** Totals the objects that have finished with this result but are not counted yet. */
  IterationTotals.Count ahead(T result) {
    return pending.stream()
        .filter(each -> hasResult(each) && each.result().join().equals(result))
        .map(each -> each.pair().count())
        .reduce(IterationTotals.Count.ZERO, IterationTotals.Count::plus);
  }

  long bytesInProgress() {
    return pending.stream()
        .filter(each -> !each.result().isDone())
        .mapToLong(each -> each.moved().sum())
        .sum();
  }

  /** Drops unfinished work, before the last save of a run that was stopped. */
  void forgetUnfinished() {
    pending.removeIf(each -> !hasResult(each));
  }

  private boolean hasResult(Pending<T> each) {
    return each.result().isDone() && !each.result().isCompletedExceptionally();
  }

  /** Counts finished work, and waits until at most {@code maxPending} keys remain. */
  private void countFinished(int maxPending) {
    while (!pending.isEmpty()
        && (pending.size() > maxPending || pending.getFirst().result().isDone())) {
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
