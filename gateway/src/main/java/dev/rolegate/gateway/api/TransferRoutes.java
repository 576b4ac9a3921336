package dev.rolegate.gateway.api;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.state.Tally;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Verification;
import dev.rolegate.gateway.transfer.Description;
import dev.rolegate.gateway.transfer.Order;
import dev.rolegate.gateway.transfer.TransferActs;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Transfers and their iterations. */
record TransferRoutes(TransferActs acts) {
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
      @Nullable Long parallel) {}

  /** {@code delete_extra} and {@code tags} stay as they are if left out. */
  record TransferUpdate(
      String from,
      String to,
      String account,
      String overwrite,
      @Nullable Boolean deleteExtra,
      @Nullable Boolean tags,
      String repeat,
      Long idleIterations,
      Duration intervalSeconds,
      Long bytesPerSecond,
      Long requestsPerSecond,
      Long parallel,
      String version) {}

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
      Tally.Count copied,
      Tally.Count skipped,
      Tally.Count failed,
      Tally.Count deleted,
      Tally.@Nullable Count expected,
      long bytesInProgress,
      Map<String, Long> reasons,
      List<FailureView> failures) {}

  List<Route> routes() {
    return List.of(
        Route.list("/v1/transfers", "List transfers", TransferView.class, this::list)
            .taking("search"),
        Route.post(
            "/v1/transfers",
            "Create a transfer, and start it",
            NewTransfer.class,
            TransferView.class,
            (call, body) ->
                changed(
                    call,
                    acts.create(
                        call.requester(),
                        body.name(),
                        new Order(
                            body.from(),
                            body.to(),
                            body.account(),
                            body.overwrite(),
                            body.deleteExtra(),
                            body.tags(),
                            body.repeat(),
                            body.idleIterations(),
                            body.intervalSeconds(),
                            body.bytesPerSecond(),
                            body.requestsPerSecond(),
                            body.parallel())))),
        Route.get(
            "/v1/transfers/{id}",
            "Show a transfer",
            TransferView.class,
            call ->
                view(
                    call.actor(),
                    acts.find(call.actor(), call.id(), Permission.STORAGE_TRANSFERS_VIEW))),
        Route.put(
            "/v1/transfers/{id}",
            "Change a transfer",
            TransferUpdate.class,
            TransferView.class,
            this::update),
        Route.act(
            "/v1/transfers/{id}/stop",
            "Stop a transfer",
            TransferView.class,
            call -> changed(call, acts.stop(call.requester(), call.id()))),
        Route.act(
            "/v1/transfers/{id}/start",
            "Let a transfer go on, or run it again",
            TransferView.class,
            call -> changed(call, acts.start(call.requester(), call.id()))),
        Route.delete(
            "/v1/transfers/{id}",
            "Delete a transfer, and none of its objects",
            call -> acts.delete(call.requester(), call.id())),
        Route.list(
            "/v1/transfers/{id}/iterations",
            "List a transfer's iterations, the latest first",
            IterationView.class,
            this::iterations));
  }

  private Page<TransferView> list(Call call) {
    Actor actor = call.actor();
    return Page.of(
        call,
        acts.visible(actor).filter(transfer -> call.finds(transfer.name())),
        Transfer::name,
        transfer -> view(actor, transfer));
  }

  private TransferView update(Call call, TransferUpdate body) {
    Order order =
        new Order(
            body.from(),
            body.to(),
            body.account(),
            body.overwrite(),
            body.deleteExtra(),
            body.tags(),
            body.repeat(),
            body.idleIterations(),
            body.intervalSeconds(),
            body.bytesPerSecond(),
            body.requestsPerSecond(),
            body.parallel());
    return changed(
        call,
        acts.update(
            call.requester(),
            call.id(),
            order,
            old -> Versions.require(body.version(), Long.toString(old.version()))));
  }

  private Page<IterationView> iterations(Call call) {
    Actor actor = call.actor();
    Transfer transfer = acts.find(actor, call.id(), Permission.STORAGE_TRANSFERS_VIEW_ITERATIONS);
    Description names = new Description(actor.world(), transfer);
    int wanted =
        call.parameter("page_token").isPresent() ? Integer.MAX_VALUE : Page.limit(call) + 1;
    return Page.of(
        call,
        acts.iterations().of(transfer.id(), wanted).stream(),
        iteration -> Long.toString(Long.MAX_VALUE - iteration.number()),
        iteration -> {
          Tally tally = iteration.tally();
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

  /** As of now, and not of the moment before the change. */
  private TransferView changed(Call call, Transfer transfer) {
    return view(call.actor(), transfer);
  }

  private TransferView view(Actor actor, Transfer transfer) {
    Description names = new Description(actor.world(), transfer);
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
