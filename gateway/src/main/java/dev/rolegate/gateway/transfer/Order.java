package dev.rolegate.gateway.transfer;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.text.Folder;
import java.time.Duration;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A transfer as a person asks for it. Whatever is null takes its default. */
public record Order(
    String from,
    String to,
    String account,
    @Nullable String overwrite,
    @Nullable Boolean deleteExtra,
    @Nullable Boolean tags,
    @Nullable String repeat,
    @Nullable Long idleIterations,
    @Nullable Duration interval,
    @Nullable Long bytesPerSecond,
    @Nullable Long requestsPerSecond,
    @Nullable Long parallel) {
  private static final long DEFAULT_WORKERS = 16;
  private static final long MAX_WORKERS = 64;

  /** Any slower, and a store would take a connection for dead. */
  private static final long MIN_BYTES_A_SECOND = 100_000;

  /**
   * The plan, once the caller is shown to hold every right that it uses.
   *
   * @param old the plan that it replaces, whose deletions and tags stay unless they are named
   */
  Transfer.Plan planFor(Actor actor, Transfer.@Nullable Plan old) {
    boolean deletes = requireNonNullElse(deleteExtra, old != null && old.deletesExtra());
    Rights.Needs needs = Rights.toRun(deletes);
    Transfer.Side source = Rights.held(actor, Folder.parse(from), needs.onTheSource());
    Transfer.Side destination = Rights.held(actor, Folder.parse(to), needs.onTheDestination());
    if (source.overlaps(destination)) {
      throw Problem.invalid(
          "the source and the destination overlap: neither may lie inside the other");
    }
    if (account.startsWith("user/")) {
      throw Problem.invalid(
          "a transfer acts as a service account, such as service-account/ml/mover");
    }
    Transfer.Overwrite rule =
        Stream.of(Transfer.Overwrite.values())
            .filter(each -> each.word().equals(requireNonNullElse(overwrite, "if-newer")))
            .findFirst()
            .orElseThrow(
                () -> Problem.invalid("overwrite must be never, if-newer or if-different"));
    ServiceAccount acting = actor.view(ServiceAccount.class, Kind.SERVICE_ACCOUNT, account);
    return new Transfer.Plan(
        acting.id(),
        Rights.borrower(actor, acting),
        source,
        destination,
        rule,
        deletes,
        requireNonNullElse(tags, old == null || old.copiesTags()),
        schedule(),
        pace());
  }

  private Transfer.Schedule schedule() {
    String word =
        requireNonNullElse(
            repeat, idleIterations != null ? "until-idle" : interval != null ? "forever" : "once");
    Transfer.Repetition repetition =
        Stream.of(Transfer.Repetition.values())
            .filter(each -> each.word().equals(word))
            .findFirst()
            .orElseThrow(() -> Problem.invalid("repeat must be once, until-idle or forever"));
    return new Transfer.Schedule(
        repetition,
        within("the number of idle iterations", requireNonNullElse(idleIterations, 1L), 1, 1000),
        Duration.ofSeconds(
            within(
                "the interval's seconds",
                interval == null ? 60 : interval.toSeconds(),
                1,
                Duration.ofDays(365).toSeconds())));
  }

  private Transfer.Pace pace() {
    return new Transfer.Pace(
        bytesPerSecond == null || bytesPerSecond == 0
            ? 0
            : within("the bytes a second", bytesPerSecond, MIN_BYTES_A_SECOND, 100_000_000_000L),
        within("the requests a second", requireNonNullElse(requestsPerSecond, 0L), 0, 1_000_000),
        (int) within("parallel", requireNonNullElse(parallel, DEFAULT_WORKERS), 1, MAX_WORKERS));
  }

  private static long within(String what, long value, long least, long most) {
    if (value < least || value > most) {
      throw Problem.invalid(String.format(Locale.ROOT, "%s must be %,d to %,d", what, least, most));
    }
    return value;
  }
}
