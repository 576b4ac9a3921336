package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.state.IterationTotals;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Transfers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs an iteration, or what is left of one, and stores what the transfer has come to. Blocks. */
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

  private Transfer.Status after(IterationLoop.Completed pass) {
    IterationTotals tally = pass.tally();
    Transfer.Schedule schedule = run.transfer.plan().schedule();
    long idle =
        tally.copied().objects() + tally.deleted().objects() == 0
            ? run.transfer.status().idleCount() + 1
            : 0;
    boolean again =
        schedule.repetition() == Transfer.Repetition.FOREVER
            || (schedule.repetition() == Transfer.Repetition.UNTIL_IDLE
                && idle < schedule.idleIterations());
    return new Transfer.Status(
        again
            ? Transfer.State.RUNNING
            : tally.failed().objects() == 0 ? Transfer.State.DONE : Transfer.State.FAILED,
        remarkOn(pass),
        run.services.now().plus(schedule.interval()),
        idle,
        false);
  }

  /** Each way in which the destination is known not to be the source's equal. */
  private @Nullable String remarkOn(IterationLoop.Completed pass) {
    IterationTotals tally = pass.tally();
    List<String> remarks = new ArrayList<>();
    if (tally.failed().objects() > 0) {
      remarks.add(
          objects(tally.failed().objects())
              + " could not be copied"
              + (run.transfer.plan().deletesExtra() ? " or deleted" : ""));
    }
    if (tally.differing() > 0) {
      remarks.add("the destination keeps its own version of " + objects(tally.differing()));
    }
    if (tally.narrowed()) {
      remarks.add("the source has objects that the account may not list");
    }
    if (pass.sourceIsBusy()) {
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
