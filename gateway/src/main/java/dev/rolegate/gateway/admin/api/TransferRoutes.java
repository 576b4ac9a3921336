package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.transfer.TransferActions;
import dev.rolegate.gateway.manage.transfer.TransferDescription;
import dev.rolegate.gateway.manage.transfer.TransferRequest;
import dev.rolegate.gateway.state.IterationTotals;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Verification;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Transfers and their iterations. */
record TransferRoutes(TransferActions acts) {
  /** {@code from} and {@code to} are {@code BUCKET[/PREFIX]}. */
  record NewTransfer(
      String name,
      String from,
      String to,
      String account,
      @Nullable String overwrite,
      @Nullable Boolean deleteExtra,
      @Nullable Boolean tags,
      @Nullable String repeat,
      @Nullable Long idleIterations,
      @Nullable Duration intervalSeconds,
      @Nullable Long bytesPerSecond,
      @Nullable Long requestsPerSecond,
      @Nullable Long parallel)
      implements TransferRequest {}

  /** An optional field that is left out stays as it is. */
  record TransferUpdate(
      String from,
      String to,
      String account,
      String overwrite,
      @Nullable Boolean deleteExtra,
      @Nullable Boolean tags,
      @Nullable String repeat,
      @Nullable Long idleIterations,
      @Nullable Duration intervalSeconds,
      Long bytesPerSecond,
      Long requestsPerSecond,
      Long parallel,
      String version)
      implements TransferRequest {}

  /**
   * Its state can also be {@code waiting}, for its next iteration or a store, and {@code stopping}.
   * {@code verification} is the state of the latest one.
   */
  record TransferView(
      Id id,
      String name,
      String project,
      String from,
      String to,
      String account,
      String overwrite,
      boolean deleteExtra,
      boolean tags,
      String repeat,
      long idleIterations,
      long intervalSeconds,
      long bytesPerSecond,
      long requestsPerSecond,
      long parallel,
      String state,
      @Nullable String remark,
      @Nullable Instant nextAt,
      @Nullable String verification,
      Instant createdAt,
      String version) {}

  /** A failure's key is null unless the caller may list it. */
  record FailureView(@Nullable String key, String reason) {}

  record IterationView(
      long number,
      Instant startedAt,
      @Nullable Instant endedAt,
      IterationTotals.Count copied,
      IterationTotals.Count skipped,
      IterationTotals.Count failed,
      IterationTotals.Count deleted,
      IterationTotals.@Nullable Count expected,
      long bytesInProgress,
      Map<String, Long> reasons,
      List<FailureView> failures) {}

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list("/v1/transfers", "List transfers", TransferView.class, this::list)
            .taking("search"),
        ApiRoute.post(
            "/v1/transfers",
            "Create a transfer, and start it",
            NewTransfer.class,
            TransferView.class,
            (call, body) -> changed(call, acts.create(call.requester(), body.name(), body))),
        ApiRoute.get(
            "/v1/transfers/{id}",
            "Show a transfer",
            TransferView.class,
            call ->
                view(
                    call.actor(),
                    acts.find(call.actor(), call.id(), Permission.STORAGE_TRANSFERS_VIEW))),
        ApiRoute.put(
            "/v1/transfers/{id}",
            "Change a transfer",
            TransferUpdate.class,
            TransferView.class,
            this::update),
        ApiRoute.act(
            "/v1/transfers/{id}/stop",
            "Stop a transfer",
            TransferView.class,
            call -> changed(call, acts.stop(call.requester(), call.id()))),
        ApiRoute.act(
            "/v1/transfers/{id}/start",
            "Resume a transfer, or run it again",
            TransferView.class,
            call -> changed(call, acts.start(call.requester(), call.id()))),
        ApiRoute.delete(
            "/v1/transfers/{id}",
            "Delete a transfer; the objects that it copied stay",
            call -> acts.delete(call.requester(), call.id())),
        ApiRoute.list(
            "/v1/transfers/{id}/iterations",
            "List a transfer's iterations, the latest first",
            IterationView.class,
            this::iterations));
  }

  private ListPage<TransferView> list(ApiCall call) {
    Actor actor = call.actor();
    return ListPage.of(
        call,
        acts.visible(actor).filter(transfer -> call.finds(transfer.name())),
        Transfer::name,
        transfer -> view(actor, transfer));
  }

  private TransferView update(ApiCall call, TransferUpdate body) {
    return changed(
        call,
        acts.update(
            call.requester(),
            call.id(),
            body,
            old -> EntityVersions.require(body.version(), Long.toString(old.version()))));
  }

  private ListPage<IterationView> iterations(ApiCall call) {
    Actor actor = call.actor();
    Transfer transfer = acts.find(actor, call.id(), Permission.STORAGE_TRANSFERS_VIEW_ITERATIONS);
    TransferDescription names = new TransferDescription(actor.world(), transfer);
    int wanted =
        call.parameter("page_token").isPresent() ? Integer.MAX_VALUE : ListPage.limit(call) + 1;
    return ListPage.of(
        call,
        acts.iterations().of(transfer.id(), wanted).stream(),
        iteration -> Long.toString(Long.MAX_VALUE - iteration.number()),
        iteration -> {
          IterationTotals tally = iteration.tally();
          return new IterationView(
              iteration.number(),
              iteration.startedAt(),
              iteration.endedAt(),
              tally.copied().plus(tally.copiedAhead()),
              tally.skipped(),
              tally.failed(),
              tally.deleted(),
              tally.expected(),
              tally.bytesAhead(),
              tally.reasons(),
              tally.failures().stream()
                  .map(
                      failure ->
                          new FailureView(
                              names
                                  .keyFor(actor, failure.key(), failure.atTheDestination())
                                  .orElse(null),
                              failure.reason()))
                  .toList());
        });
  }

  /** The transfer's view after a change, using the model as it is now. */
  private TransferView changed(ApiCall call, Transfer transfer) {
    return view(call.actor(), transfer);
  }

  private TransferView view(Actor actor, Transfer transfer) {
    TransferDescription names = new TransferDescription(actor.world(), transfer);
    Transfer.Plan plan = transfer.plan();
    Transfer.Status status = transfer.status();
    boolean waiting =
        transfer.isRunning() && !status.busy() && status.nextAt().isAfter(actor.now());
    String state =
        waiting
            ? "waiting"
            : status.state() == Transfer.State.STOPPED && status.busy()
                ? "stopping"
                : status.state().word();
    return new TransferView(
        transfer.id(),
        transfer.name(),
        actor.nameOf(transfer.projectId()),
        names.from(),
        names.to(),
        names.account(),
        names.overwrite(),
        plan.deletesExtra(),
        plan.copiesTags(),
        plan.schedule().repetition().word(),
        plan.schedule().idleIterations(),
        plan.schedule().interval().toSeconds(),
        plan.pace().bytesASecond(),
        plan.pace().requestsASecond(),
        plan.pace().workers(),
        state,
        status.remark(),
        waiting ? status.nextAt() : null,
        acts.transfers()
            .verifications()
            .stateOf(transfer.id())
            .map(Verification.State::word)
            .orElse(null),
        transfer.createdAt(),
        Long.toString(transfer.version()));
  }
}
