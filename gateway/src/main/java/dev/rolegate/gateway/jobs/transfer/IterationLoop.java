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
 * One iteration: walks both sides together, and has the workers copy and delete what it finds. One
 * that may end the transfer then walks them again, for what has changed behind it.
 */
final class IterationLoop {
  private static final int MAX_CATCH_UPS = 2;
  private static final int MAX_OVERTAKEN = 10_000;

  /**
   * How it ended.
   *
   * @param sourceIsBusy whether even its last walk to catch up found work
   */
  record Completed(IterationTotals tally, boolean sourceIsBusy) {}

  private final TransferRun run;
  private final Transfer.Plan plan;
  private final TransferPermissions permissions;
  private final CopyContext context;
  private final TransferIterations.Iteration iteration;
  private final boolean goesOn;
  private final IterationCounter counts;
  private final OrderedWorkQueue<ObjectResult> window;

  /** Keys that a client has written under it. Times of whole seconds may not show that. */
  private final Set<String> overtaken = new HashSet<>();

  private volatile IterationTotals.@Nullable Count expected;
  private boolean catchingUp;

  IterationLoop(TransferRun run) {
    this.run = run;
    this.plan = run.transfer.plan();
    this.permissions = TransferPermissions.ofIteration(run);
    this.context = new CopyContext(run);
    TransferIterations.Iteration last =
        run.services.acts().iterations().of(run.transfer.id(), 1).stream().findFirst().orElse(null);
    this.goesOn = last != null && last.endedAt() == null;
    this.iteration =
        last != null && goesOn
            ? last
            : new TransferIterations.Iteration(
                last == null ? 1 : last.number() + 1,
                run.services.now(),
                null,
                IterationTotals.NOTHING);
    this.counts = new IterationCounter(iteration.tally());
    this.expected = last == null ? null : last.tally().expected();
    this.window = new OrderedWorkQueue<>(run, this::count, () -> save(null));
  }

  /** Goes to the end of the source. Blocks. */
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
      walk(iteration.tally().lastKey());
      sourceIsBusy = catchUp();
      if (!counts.hasFailures()) {
        context.journal.strikeAll();
      }
    } catch (RunStoppedException | StoreFailure e) {
      if (!(e instanceof RunStoppedException stopCause
          && stopCause.kind == RunStoppedException.Kind.STOPPED)) {
        window.forgetUnfinished();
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

  /** Whether it was still finding work when it gave up. */
  private boolean catchUp() {
    boolean mayMissSomething =
        switch (plan.schedule().repetition()) {
          case ONCE -> goesOn || counts.changes() > 0;
          case UNTIL_IDLE -> goesOn && counts.changes() == 0;
          case FOREVER -> false;
        };
    catchingUp = true;
    for (int walks = 0; mayMissSomething && !counts.hasFailures(); walks++) {
      if (walks == MAX_CATCH_UPS || overtaken.size() == MAX_OVERTAKEN) {
        return true;
      }
      long before = counts.changes();
      walk("");
      mayMissSomething = counts.changes() > before;
    }
    return false;
  }

  private void walk(String after) {
    PairedListing walk = new PairedListing(run, permissions, after, plan.deletesExtra());
    for (PairedListing.Pair pair = walk.next(); pair != null; pair = walk.next()) {
      StoreObjects.Listed object = pair.source();
      StoreObjects.Listed there = pair.destination();
      if (!permissions.sees(pair.key())) {
        if (object != null) {
          counts.noteHiddenObject();
        }
      } else if (overtaken.contains(pair.key())) {
        window.add(pair, ObjectResult.UNCOUNTED);
      } else if (object == null) {
        submit(pair, calls -> new ExtraDeletion(calls, requireNonNull(there)).perform());
      } else if (there == null || replaces(object, there)) {
        submit(pair, calls -> new ObjectCopy(calls, context, object, there).perform());
      } else if (plan.overwrite() != Transfer.Overwrite.NEVER && object.mayBeNewerThan(there)) {
        ObjectResult left = left(object, there);
        submit(
            pair,
            calls -> new ObjectCopy(calls, context, object, there).performIfMetadataDiffers(left));
      } else {
        window.add(pair, left(object, there));
      }
    }
    window.drain();
  }

  private boolean replaces(StoreObjects.Listed object, StoreObjects.Listed there) {
    if (context.journal.has(there)) {
      return true;
    } else if (plan.overwrite() == Transfer.Overwrite.NEVER) {
      return false;
    } else if (catchingUp) {
      // A copy in parts has another ETag than its source, and is not to be made twice.
      return object.isSurelyNewerThan(there)
          || (object.mayBeNewerThan(there) && object.looksUnlike(there));
    }
    return object.isNewerThan(there)
        || (plan.overwrite() == Transfer.Overwrite.IF_DIFFERENT && !object.isSurelyEqualTo(there));
  }

  /** What was copied beyond the last counted key before a break is known again by its time. */
  private ObjectResult left(StoreObjects.Listed object, StoreObjects.Listed there) {
    if (catchingUp) {
      return ObjectResult.UNCOUNTED;
    } else if (goesOn
        && !object.looksUnlike(there)
        && there.modified().getEpochSecond() >= iteration.startedAt().getEpochSecond()) {
      return ObjectResult.COPIED;
    }
    return ObjectResult.left(
        object,
        there,
        plan.overwrite() == Transfer.Overwrite.NEVER
            ? "the destination exists"
            : ObjectResult.NOT_OLDER);
  }

  private void submit(PairedListing.Pair pair, Function<ObjectCalls, ObjectResult> work) {
    TransferEvents.Act act =
        pair.source() == null ? TransferEvents.Act.DELETE : TransferEvents.Act.COPY;
    window.submit(
        pair,
        moved ->
            ObjectCalls.perform(run, permissions, act, pair.key(), moved, work, missed -> missed));
  }

  private void count(PairedListing.Pair pair, ObjectResult result) {
    if (result.overtaken() && overtaken.size() < MAX_OVERTAKEN) {
      overtaken.add(pair.key());
    }
    // The first walk has counted what is skipped once more.
    if (!catchingUp || result.kind() != ObjectResult.Kind.SKIPPED) {
      counts.add(pair, result);
    }
    if (!catchingUp) {
      counts.reach(pair.key());
    }
  }

  private IterationTotals save(@Nullable Instant endedAt) {
    IterationTotals tally =
        counts.tally(
            endedAt == null ? expected : counts.total(),
            window.ahead(ObjectResult.COPIED),
            window.bytesOnTheirWay());
    context.journal.save();
    run.check();
    run.services
        .acts()
        .iterations()
        .save(
            run.transfer,
            new TransferIterations.Iteration(
                iteration.number(), iteration.startedAt(), endedAt, tally));
    return tally;
  }

  /** For the progress bar alone. Later iterations go by the one before. */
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
      // The pass itself meets the same.
    }
  }
}
