package dev.rolegate.gateway.jobs.transfer;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.state.IterationTotals;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.TransferIterations;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs one iteration: scans both listings together, and hands copies and deletions to the workers.
 * An iteration that may be the transfer's last then rescans for changes made during the scan.
 */
final class IterationLoop {
  private static final int MAX_CATCH_UPS = 2;
  private static final int MAX_CONCURRENT_WRITES = 10_000;

  /**
   * The result of an iteration.
   *
   * @param sourceIsBusy whether even the last rescan found work
   */
  record Completed(IterationTotals totals, boolean sourceIsBusy) {}

  private final TransferRun run;
  private final Transfer.Plan plan;
  private final TransferPermissions permissions;
  private final CopyContext context;
  private final TransferIterations.Iteration iteration;
  private final boolean resumed;
  private final IterationCounter counts;
  private final OrderedWorkQueue<ObjectResult> queue;

  /**
   * Destination keys that a client wrote during this iteration. Timestamps in whole seconds may not
   * show such a write.
   */
  private final Set<String> concurrentWrites = new HashSet<>();

  private volatile IterationTotals.@Nullable Count expected;
  private boolean catchingUp;

  /** How many objects the current rescan has left uncopied, although they differ. */
  private long differingInRescan;

  IterationLoop(TransferRun run) {
    this.run = run;
    this.plan = run.transfer.plan();
    this.permissions = TransferPermissions.ofIteration(run);
    this.context = new CopyContext(run);
    TransferIterations.Iteration last =
        run.services.acts().iterations().of(run.transfer.id(), 1).stream().findFirst().orElse(null);
    this.resumed = last != null && last.endedAt() == null;
    this.iteration =
        last != null && resumed
            ? last
            : new TransferIterations.Iteration(
                last == null ? 1 : last.number() + 1,
                run.services.now(),
                null,
                IterationTotals.NOTHING);
    this.counts = new IterationCounter(iteration.tally());
    this.expected = last == null ? null : last.tally().expected();
    this.queue = new OrderedWorkQueue<>(run, this::count, () -> save(null));
  }

  /** Runs the iteration to the end of the source. Blocks. */
  Completed complete() {
    save(null);
    if (expected == null) {
      Thread counter = new Thread(this::countTheSource, "transfer-count");
      counter.setDaemon(true);
      counter.start();
    }
    boolean sourceIsBusy;
    try {
      requireASourceToMirror();
      scan(iteration.tally().lastKey());
      sourceIsBusy = catchUp();
      if (!counts.hasFailures()) {
        context.journal.removeAll();
      }
    } catch (RunStoppedException | StoreFailure e) {
      if (!(e instanceof RunStoppedException stopped
          && stopped.kind == RunStoppedException.Kind.STOPPED)) {
        queue.forgetUnfinished();
        save(null);
      }
      throw e;
    }
    return new Completed(save(run.services.now()), sourceIsBusy);
  }

  /** A mistyped prefix must not empty the destination. */
  private void requireASourceToMirror() {
    if (plan.deletesExtra()
        && !plan.from().prefix().isEmpty()
        && new ObjectListing(run, permissions.from, plan.from(), "").peek() == null
        && new ObjectListing(run, permissions.to, plan.to(), "").peek() != null
        && run.services.acts().iterations().of(run.transfer.id(), Integer.MAX_VALUE).stream()
            .allMatch(earlier -> new IterationCounter(earlier.tally()).total().objects() == 0)) {
      throw new RunStoppedException(
          RunStoppedException.Kind.FAILED,
          "it has never found an object in the source's folder, so it deletes nothing: check"
              + " --from");
    }
  }

  /** Rescans for changes. Returns true if it gave up while it was still finding work. */
  private boolean catchUp() {
    boolean mayMissSomething =
        switch (plan.schedule().repetition()) {
          case ONCE -> resumed || counts.changes() > 0;
          case UNTIL_IDLE -> resumed && counts.changes() == 0;
          case FOREVER -> false;
        };
    catchingUp = true;
    for (int rescans = 0; mayMissSomething && !counts.hasFailures(); rescans++) {
      if (rescans == MAX_CATCH_UPS || concurrentWrites.size() == MAX_CONCURRENT_WRITES) {
        return true;
      }
      long before = counts.changes();
      differingInRescan = 0;
      scan("");
      counts.noteDiffering(differingInRescan);
      mayMissSomething = counts.changes() > before;
    }
    return false;
  }

  private void scan(String after) {
    PairedListing listing = new PairedListing(run, permissions, after, plan.deletesExtra());
    for (PairedListing.Pair pair = listing.next(); pair != null; pair = listing.next()) {
      StoreObjects.Listed object = pair.source();
      StoreObjects.Listed there = pair.destination();
      if (!permissions.sees(pair.key())) {
        if (object != null) {
          counts.noteHiddenObject();
        }
      } else if (concurrentWrites.contains(pair.key())) {
        queue.add(pair, ObjectResult.UNCOUNTED);
      } else if (object == null) {
        submit(pair, calls -> new ExtraDeletion(calls, requireNonNull(there)).perform());
      } else if (there == null || replaces(object, there)) {
        submit(pair, calls -> new ObjectCopy(calls, context, object, there).perform());
      } else if (plan.overwrite() != Transfer.Overwrite.NEVER && object.mayBeNewerThan(there)) {
        ObjectResult skipped = resultWithoutCopy(object, there);
        submit(
            pair,
            calls ->
                new ObjectCopy(calls, context, object, there).performIfMetadataDiffers(skipped));
      } else {
        queue.add(pair, resultWithoutCopy(object, there));
      }
    }
    queue.drain();
  }

  private boolean replaces(StoreObjects.Listed object, StoreObjects.Listed there) {
    if (context.journal.has(there)) {
      return true;
    } else if (plan.overwrite() == Transfer.Overwrite.NEVER) {
      return false;
    } else if (catchingUp) {
      // A multipart copy has a different ETag from its source, and must not be repeated.
      return object.isSurelyNewerThan(there)
          || (object.mayBeNewerThan(there) && object.looksUnlike(there));
    }
    return object.isNewerThan(there)
        || (plan.overwrite() == Transfer.Overwrite.IF_DIFFERENT && !object.isSurelyEqualTo(there));
  }

  /**
   * The result for an object that is not copied now. One that was copied before an interruption,
   * but not yet counted, is recognized by its time.
   */
  private ObjectResult resultWithoutCopy(StoreObjects.Listed object, StoreObjects.Listed there) {
    if (catchingUp) {
      // An encrypted copy has another ETag than its source, so that counts only after a change.
      boolean rewritten =
          object.modified().getEpochSecond() >= iteration.startedAt().getEpochSecond();
      if (object.size() != there.size() || (rewritten && object.looksUnlike(there))) {
        differingInRescan++;
      }
      return ObjectResult.UNCOUNTED;
    } else if (resumed
        && !object.looksUnlike(there)
        && there.modified().getEpochSecond() >= iteration.startedAt().getEpochSecond()) {
      return ObjectResult.COPIED;
    }
    return ObjectResult.skipped(
        object,
        there,
        plan.overwrite() == Transfer.Overwrite.NEVER
            ? "the destination exists"
            : ObjectResult.NOT_OLDER);
  }

  private void submit(PairedListing.Pair pair, Function<ObjectCalls, ObjectResult> work) {
    TransferEvents.Act act =
        pair.source() == null ? TransferEvents.Act.DELETE : TransferEvents.Act.COPY;
    queue.submit(
        pair,
        moved ->
            ObjectCalls.perform(run, permissions, act, pair.key(), moved, work, failed -> failed));
  }

  private void count(PairedListing.Pair pair, ObjectResult result) {
    if (result.concurrentWrite() && concurrentWrites.size() < MAX_CONCURRENT_WRITES) {
      concurrentWrites.add(pair.key());
    }
    // The first scan has already counted the skipped objects.
    if (!catchingUp || result.kind() != ObjectResult.Kind.SKIPPED) {
      counts.add(pair, result);
    }
    if (!catchingUp) {
      counts.advanceTo(pair.key());
    }
  }

  private IterationTotals save(@Nullable Instant endedAt) {
    IterationTotals totals =
        counts.totals(
            endedAt == null ? expected : counts.total(),
            queue.ahead(ObjectResult.COPIED),
            queue.bytesInProgress());
    context.journal.save();
    run.check();
    run.services
        .acts()
        .iterations()
        .save(
            run.transfer,
            new TransferIterations.Iteration(
                iteration.number(), iteration.startedAt(), endedAt, totals));
    return totals;
  }

  /** Counts the source for the progress bar only. Later iterations reuse the previous total. */
  private void countTheSource() {
    try {
      IterationTotals.Count count = IterationTotals.Count.ZERO;
      ObjectListing source = new ObjectListing(run, permissions.from, plan.from(), "");
      for (StoreObjects.Listed object = source.next(); object != null; object = source.next()) {
        count =
            permissions.sees(object.key())
                ? count.plus(new IterationTotals.Count(1, object.size()))
                : count;
      }
      expected = count;
    } catch (RunStoppedException | StoreFailure | Problem e) {
      // The iteration hits the same failure and reports it.
    }
  }
}
