package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.state.IterationTotals;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Transfers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs or resumes an iteration, and saves the transfer's new status. Blocks. */
record IterationJob(TransferRun run) {
  void perform() {
    Transfers transfers = run.services.acts().transfers();
    Transfer transfer = run.transfer;
    if (transfers.report(
        transfer, status(Transfer.State.RUNNING, null, transfer.status().nextAt(), true))) {
      run.attempt(
              () -> after(new IterationLoop(run).complete()),
              (why, nextAt) -> status(Transfer.State.RUNNING, why, nextAt, false),
              why -> status(Transfer.State.FAILED, why, run.services.now(), false))
          .ifPresent(status -> transfers.report(transfer, status));
    }
  }

  private Transfer.Status after(IterationLoop.Completed completed) {
    IterationTotals totals = completed.totals();
    Transfer.Schedule schedule = run.transfer.plan().schedule();
    long idle =
        totals.copied().objects() + totals.deleted().objects() == 0
            ? run.transfer.status().idleCount() + 1
            : 0;
    boolean again =
        schedule.repetition() == Transfer.Repetition.FOREVER
            || (schedule.repetition() == Transfer.Repetition.UNTIL_IDLE
                && idle < schedule.idleIterations());
    return new Transfer.Status(
        again
            ? Transfer.State.RUNNING
            : totals.failed().objects() == 0 ? Transfer.State.DONE : Transfer.State.FAILED,
        remarkOn(completed),
        run.services.now().plus(schedule.interval()),
        idle,
        false);
  }

  /** Lists each known way in which the destination differs from the source. */
  private @Nullable String remarkOn(IterationLoop.Completed completed) {
    IterationTotals totals = completed.totals();
    List<String> remarks = new ArrayList<>();
    if (totals.failed().objects() > 0) {
      remarks.add(
          objects(totals.failed().objects())
              + " could not be copied"
              + (run.transfer.plan().deletesExtra() ? " or deleted" : ""));
    }
    if (totals.differing() > 0) {
      remarks.add("the destination keeps its own version of " + objects(totals.differing()));
    }
    if (totals.narrowed()) {
      remarks.add("the source has objects that the account may not list");
    }
    if (completed.sourceIsBusy()) {
      remarks.add("the source is still being written to");
    }
    return remarks.isEmpty() ? null : String.join("; ", remarks);
  }

  private static String objects(long count) {
    return count + (count == 1 ? " object" : " objects");
  }

  private Transfer.Status status(
      Transfer.State state, @Nullable String remark, Instant nextAt, boolean busy) {
    return new Transfer.Status(state, remark, nextAt, run.transfer.status().idleCount(), busy);
  }
}
