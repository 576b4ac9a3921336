package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.transfer.TransferActions;
import dev.rolegate.gateway.manage.transfer.TransferDescription;
import dev.rolegate.gateway.state.IterationTotals;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Verification;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The comparison of a transfer's two sides. */
record VerificationRoutes(TransferActions acts) {
  record NewVerification(@Nullable Boolean bytes) {}

  /** The key is the source's, and null unless the caller may list it on both sides. */
  record DifferenceView(@Nullable String key, String reason) {}

  /** Its state can also be {@code waiting}, for a store. */
  record VerificationView(
      Id id,
      String transfer,
      boolean bytes,
      String state,
      @Nullable String remark,
      Instant startedAt,
      @Nullable Instant endedAt,
      IterationTotals.Count equal,
      IterationTotals.Count different,
      IterationTotals.@Nullable Count expected,
      long bytesInProgress,
      Map<String, Long> reasons,
      List<DifferenceView> differences) {}

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.post(
            "/v1/transfers/{id}/verify",
            "Start to compare a transfer's source and destination",
            NewVerification.class,
            VerificationView.class,
            (call, body) ->
                view(
                    call.actor(),
                    acts.verify(call.requester(), call.id(), Boolean.TRUE.equals(body.bytes())))),
        ApiRoute.get(
            "/v1/transfers/{id}/verification",
            "Show the latest comparison of a transfer's source and destination",
            VerificationView.class,
            call ->
                view(
                    call.actor(),
                    acts.find(
                        call.actor(), call.id(), Permission.STORAGE_TRANSFERS_VIEW_ITERATIONS))));
  }

  private VerificationView view(Actor actor, Transfer transfer) {
    Verification verification =
        acts.transfers()
            .verifications()
            .of(transfer.id())
            .orElseThrow(
                () ->
                    Problem.notFound("the transfer " + transfer.name() + " has not been verified"));
    Verification.Findings found = verification.findings();
    TransferDescription names = new TransferDescription(actor.world(), transfer);
    boolean running = verification.state() == Verification.State.RUNNING;
    return new VerificationView(
        verification.id(),
        transfer.name(),
        verification.byBytes(),
        running && verification.nextAt().isAfter(actor.now())
            ? "waiting"
            : verification.state().word(),
        verification.remark(),
        verification.startedAt(),
        running ? null : verification.nextAt(),
        found.equal(),
        found.different(),
        acts.iterations().of(transfer.id(), 1).stream()
            .findFirst()
            .map(latest -> latest.tally().expected())
            .orElse(null),
        found.bytesAhead(),
        found.reasons(),
        found.differences().stream()
            .map(
                difference ->
                    new DifferenceView(
                        names
                            .keyFor(actor, difference.key(), true)
                            .flatMap(there -> names.keyFor(actor, difference.key(), false))
                            .orElse(null),
                        difference.reason()))
            .toList());
  }
}
