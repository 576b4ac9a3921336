package dev.rolegate.gateway.mover;

import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.state.Iterations;
import dev.rolegate.gateway.state.Tally;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreObjects;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * One iteration: walks both sides together, hands the copies to the workers, and counts them in the
 * order of their keys. So all up to the last counted key is done, and that key is all it takes to
 * go on.
 */
final class Pass {
  /** How far the walk may be ahead of the count. */
  private static final int WINDOW = 1000;

  private static final long SAVE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** An object that is not counted yet. It ends in a {@link Miss}, or else was copied. */
  private record Pending(
      StoreObjects.Listed object, LongAdder moved, CompletableFuture<Void> outcome) {
    boolean isCopied() {
      return outcome.isDone() && !outcome.isCompletedExceptionally();
    }
  }

  private final Run run;
  private final Transfer.Plan plan;
  private final Mandate mandate;
  private final Iterations.Iteration iteration;
  private final boolean goesOn;
  private final Counts counts;
  private final Deque<Pending> window = new ArrayDeque<>();
  private volatile Tally.@Nullable Count expected;
  private long savedAt = System.nanoTime();

  Pass(Run run) {
    this.run = run;
    this.plan = run.transfer.plan();
    this.mandate = new Mandate(run);
    Iterations.Iteration last =
        run.shop.acts().iterations().of(run.transfer.id(), 1).stream().findFirst().orElse(null);
    this.goesOn = last != null && last.endedAt() == null;
    this.iteration =
        last != null && goesOn
            ? last
            : new Iterations.Iteration(
                last == null ? 1 : last.number() + 1, run.shop.now(), null, Tally.NOTHING);
    this.counts = new Counts(iteration.tally());
    this.expected = last == null ? null : last.tally().expected();
  }

  /** Goes to the end of the source. Blocks. */
  Tally complete() {
    save(null);
    if (expected == null) {
      Thread counter = new Thread(this::countTheSource, "transfer-count");
      counter.setDaemon(true);
      counter.start();
    }
    String after = iteration.tally().lastKey();
    Walk source = new Walk(run, mandate.from, plan.from().prefix(), after);
    Walk destination =
        new Walk(
            run,
            mandate.to,
            plan.to().prefix(),
            after.isEmpty() ? "" : mandate.destinationOf(after));
    try {
      for (StoreObjects.Listed object = source.next(); object != null; object = source.next()) {
        if (isWanted(object)) {
          window.add(begin(object, destination.seek(mandate.destinationOf(object.key()))));
        }
        settle(WINDOW - 1);
      }
      settle(0);
    } catch (Halt | StoreFailure e) {
      if (!(e instanceof Halt halt && halt.kind == Halt.Kind.STOPPED)) {
        window.removeIf(pending -> !pending.isCopied());
        save(null);
      }
      throw e;
    }
    return save(run.shop.now());
  }

  /** The marker of the source's own folder has no key at the top of a bucket. */
  private boolean isWanted(StoreObjects.Listed object) {
    return mandate.sees(object.key()) && !mandate.destinationOf(object.key()).isEmpty();
  }

  private Pending begin(StoreObjects.Listed object, StoreObjects.@Nullable Listed there) {
    LongAdder moved = new LongAdder();
    if (there != null && (!plan.overwrites() || !object.isNewerThan(there))) {
      return new Pending(
          object,
          moved,
          wasCopiedBeforeTheBreak(object, there)
              ? CompletableFuture.completedFuture(null)
              : CompletableFuture.failedFuture(
                  Miss.skipped(
                      plan.overwrites()
                          ? "the destination is not older"
                          : "the destination exists")));
    }
    return new Pending(
        object,
        moved,
        CompletableFuture.runAsync(
            () -> new ObjectCopy(run, mandate, object, there, moved).perform(), run.objectWorkers));
  }

  /** What was copied beyond the last counted key is known again by its time. */
  private boolean wasCopiedBeforeTheBreak(StoreObjects.Listed object, StoreObjects.Listed there) {
    return goesOn
        && there.size() == object.size()
        && there.modified().getEpochSecond() >= iteration.startedAt().getEpochSecond();
  }

  /** Counts what has ended, and waits until no more than that many are left. */
  private void settle(int most) {
    while (!window.isEmpty() && (window.size() > most || window.getFirst().outcome().isDone())) {
      Pending first = window.getFirst();
      try {
        Flight.await(first.outcome(), this::saveIfDue);
        counts.add(first.object(), null);
      } catch (Miss miss) {
        counts.add(first.object(), miss);
      }
      window.remove();
    }
    saveIfDue();
  }

  private void saveIfDue() {
    run.check();
    if (System.nanoTime() - savedAt > SAVE_NANOS) {
      save(null);
    }
  }

  private Tally save(@Nullable Instant endedAt) {
    Tally tally =
        counts.tally(
            endedAt == null ? expected : counts.total(),
            window.stream()
                .filter(Pending::isCopied)
                .map(pending -> new Tally.Count(1, pending.object().size()))
                .reduce(Tally.Count.ZERO, Tally.Count::plus),
            window.stream()
                .filter(pending -> !pending.outcome().isDone())
                .mapToLong(pending -> pending.moved().sum())
                .sum());
    run.check();
    run.shop
        .acts()
        .iterations()
        .save(
            run.transfer,
            new Iterations.Iteration(iteration.number(), iteration.startedAt(), endedAt, tally));
    savedAt = System.nanoTime();
    return tally;
  }

  /** For the progress bar alone. Later iterations go by the one before. */
  private void countTheSource() {
    try {
      Tally.Count count = Tally.Count.ZERO;
      Walk source = new Walk(run, mandate.from, plan.from().prefix(), "");
      for (StoreObjects.Listed object = source.next(); object != null; object = source.next()) {
        count = isWanted(object) ? count.plus(new Tally.Count(1, object.size())) : count;
      }
      expected = count;
    } catch (Halt | StoreFailure | Problem e) {
      // The pass itself meets the same.
    }
  }
}
