package dev.rolegate.gateway.manage.transfer;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.BucketFolder;
import java.time.Duration;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a request for a transfer, and fills in what it leaves out. */
record TransferPlanner(TransferRequest request) {
  private static final long DEFAULT_WORKERS = 16;
  private static final long MAX_WORKERS = 64;
  private static final Transfer.Schedule DEFAULT_SCHEDULE =
      new Transfer.Schedule(Transfer.Repetition.ONCE, 1, Duration.ofMinutes(1));

  /** At a lower rate, a store would consider the connection dead. */
  private static final long MIN_BYTES_A_SECOND = 100_000;

  /**
   * Returns the plan, after checking that the caller holds every right that it uses.
   *
   * @param old the plan being replaced; its settings for deletions, tags and schedule are kept
   *     unless the request names them
   */
  Transfer.Plan planFor(Actor actor, Transfer.@Nullable Plan old) {
    boolean deletes = requireNonNullElse(request.deleteExtra(), old != null && old.deletesExtra());
    TransferRights.Needs needs = TransferRights.toRun(deletes);
    Transfer.Side source =
        TransferRights.held(actor, BucketFolder.parse(request.from()), needs.onTheSource());
    Transfer.Side destination =
        TransferRights.held(actor, BucketFolder.parse(request.to()), needs.onTheDestination());
    if (source.overlaps(destination)) {
      throw Problem.invalid(
          "the source and the destination overlap: neither may lie inside the other");
    }
    if (request.account().startsWith("user/")) {
      throw Problem.invalid(
          "a transfer acts as a service account, such as service-account/ml/mover");
    }
    Transfer.Overwrite rule =
        Stream.of(Transfer.Overwrite.values())
            .filter(each -> each.word().equals(requireNonNullElse(request.overwrite(), "if-newer")))
            .findFirst()
            .orElseThrow(
                () -> Problem.invalid("overwrite must be never, if-newer or if-different"));
    ServiceAccount acting =
        actor.view(ServiceAccount.class, Kind.SERVICE_ACCOUNT, request.account());
    return new Transfer.Plan(
        acting.id(),
        TransferRights.borrower(actor, acting),
        source,
        destination,
        rule,
        deletes,
        requireNonNullElse(request.tags(), old == null || old.copiesTags()),
        schedule(old == null ? DEFAULT_SCHEDULE : old.schedule()),
        pace());
  }

  private Transfer.Schedule schedule(Transfer.Schedule old) {
    return new Transfer.Schedule(
        repetition(old.repetition()),
        within(
            "the number of idle iterations",
            requireNonNullElse(request.idleIterations(), old.idleIterations()),
            1,
            1000),
        Duration.ofSeconds(
            within(
                "the interval in seconds",
                requireNonNullElse(request.intervalSeconds(), old.interval()).toSeconds(),
                1,
                Duration.ofDays(365).toSeconds())));
  }

  /** If {@code repeat} is left out, a setting that only matters when repeating implies it. */
  private Transfer.Repetition repetition(Transfer.Repetition old) {
    if (request.repeat() != null) {
      return Stream.of(Transfer.Repetition.values())
          .filter(each -> each.word().equals(request.repeat()))
          .findFirst()
          .orElseThrow(() -> Problem.invalid("repeat must be once, until-idle or forever"));
    }
    if (request.idleIterations() != null) {
      return Transfer.Repetition.UNTIL_IDLE;
    }
    return request.intervalSeconds() != null && old == Transfer.Repetition.ONCE
        ? Transfer.Repetition.FOREVER
        : old;
  }

  private Transfer.Pace pace() {
    return new Transfer.Pace(
        request.bytesPerSecond() == null || request.bytesPerSecond() == 0
            ? 0
            : within(
                "the bytes per second",
                request.bytesPerSecond(),
                MIN_BYTES_A_SECOND,
                100_000_000_000L),
        within(
            "the requests per second",
            requireNonNullElse(request.requestsPerSecond(), 0L),
            0,
            1_000_000),
        (int)
            within(
                "parallel",
                requireNonNullElse(request.parallel(), DEFAULT_WORKERS),
                1,
                MAX_WORKERS));
  }

  private static long within(String what, long value, long least, long most) {
    if (value < least || value > most) {
      throw Problem.invalid(String.format(Locale.ROOT, "%s must be %,d to %,d", what, least, most));
    }
    return value;
  }
}
