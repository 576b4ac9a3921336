package dev.rolegate.gateway.admin.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.PermitActions;
import dev.rolegate.gateway.manage.TenantActions;
import dev.rolegate.gateway.manage.accessfile.PolicyFormat;
import dev.rolegate.gateway.manage.bucket.BucketActions;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.manage.explain.PolicyPreview;
import dev.rolegate.gateway.manage.transfer.BucketSwap;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.PolicyJson;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Buckets and their policies. */
record BucketRoutes(ApiServices services) {
  record NewBucket(
      String name,
      @Nullable String project,
      @Nullable String store,
      @Nullable Boolean objectLock) {}

  record BucketDeletion(@Nullable Duration ttlSeconds) {}

  record AdoptionOrder(
      @Nullable List<String> names,
      @Nullable Boolean all,
      @Nullable String project,
      @Nullable String tenant,
      @Nullable String store) {}

  record Swap(String bucket) {}

  record BucketView(
      Id id,
      String name,
      String project,
      String store,
      String nameInStore,
      String state,
      Instant createdAt,
      @Nullable Instant purgeAt,
      Purges.@Nullable Progress purged) {}

  /** The first bucket, and a warning for each transfer whose sides are not known to be equal. */
  record SwappedBucketView(
      Id id,
      String name,
      String project,
      String store,
      String nameInStore,
      String state,
      Instant createdAt,
      @Nullable Instant purgeAt,
      Purges.@Nullable Progress purged,
      List<String> warnings) {}

  record PolicyUpdate(DocumentValue rules, String version) {}

  record PolicyTrial(DocumentValue rules, @Nullable String version) {}

  record PolicyView(String version, JsonNode rules) {
    PolicyView(Actor actor, Bucket bucket) {
      this(EntityVersions.ofPolicy(bucket), PolicyJson.of(bucket.policy(), actor.world()));
    }
  }

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list(
                "/v1/buckets",
                "List buckets, including deleted ones",
                BucketView.class,
                call ->
                    ListPage.ofVisible(
                        call,
                        Bucket.class,
                        bucket ->
                            !call.parameter("deleted").isPresent()
                                || bucket.isDeleted() == call.flag("deleted"),
                        this::view))
            .taking("project", "search", "deleted"),
        ApiRoute.post(
            "/v1/buckets", "Create a bucket", NewBucket.class, BucketView.class, this::create),
        ApiRoute.get(
            "/v1/buckets/{id}",
            "Show a bucket, and the progress of its purge",
            BucketView.class,
            call -> show(call.actor(), call.id())),
        ApiRoute.post(
            "/v1/buckets/{id}/delete",
            "Delete a bucket: hide it now, and purge it later (after 7 days by default)",
            BucketDeletion.class,
            BucketView.class,
            this::delete),
        ApiRoute.act(
            "/v1/buckets/{id}/undelete",
            "Restore a deleted bucket, or what is left of one whose purge the store is blocking",
            BucketView.class,
            call ->
                view(
                    call.actor(), services.deletedBuckets().undelete(call.requester(), call.id()))),
        ApiRoute.act(
            "/v1/buckets/{id}/purge",
            "Start to destroy a bucket and everything in it",
            BucketView.class,
            this::purge),
        ApiRoute.get(
            "/v1/buckets/{id}/policy",
            "Show a bucket's rules",
            PolicyView.class,
            call -> showPolicy(call.actor(), call.id())),
        ApiRoute.put(
            "/v1/buckets/{id}/policy",
            "Replace a bucket's rules",
            PolicyUpdate.class,
            PolicyView.class,
            BucketRoutes::setPolicy),
        ApiRoute.post(
            "/v1/buckets/{id}/policy/preview",
            "Validate rules, and show who would gain or lose access",
            PolicyTrial.class,
            PolicyPreview.class,
            BucketRoutes::preview),
        ApiRoute.post(
            "/v1/buckets/{id}/swap",
            "Exchange the objects of two buckets, which keep their names, permits and policies",
            Swap.class,
            SwappedBucketView.class,
            this::swap),
        ApiRoute.post(
            "/v1/adopt",
            "Add buckets that already exist in a store to the gateway",
            AdoptionOrder.class,
            BucketProvisioning.Adoption.class,
            this::adopt));
  }

  private SwappedBucketView swap(ApiCall call, Swap body) {
    BucketSwap.Swapped swapped =
        new BucketSwap(services.management(), services.buckets(), services.transfers().transfers())
            .perform(call.requester(), call.id(), body.bucket());
    BucketView view = view(call.actor(), swapped.bucket());
    return new SwappedBucketView(
        view.id(),
        view.name(),
        view.project(),
        view.store(),
        view.nameInStore(),
        view.state(),
        view.createdAt(),
        view.purgeAt(),
        view.purged(),
        swapped.warnings());
  }

  private BucketView create(ApiCall call, NewBucket body) {
    return services
        .buckets()
        .changeCreating(
            call.requester(),
            Boolean.TRUE.equals(body.objectLock()),
            (draft, actor) ->
                view(
                    actor,
                    BucketActions.add(
                        draft,
                        actor,
                        body.name(),
                        Optional.ofNullable(body.project()),
                        services
                            .buckets()
                            .stores()
                            .chosen(Optional.ofNullable(body.store()))
                            .name())));
  }

  private BucketView show(Actor actor, String name) {
    return view(actor, actor.view(Bucket.class, Kind.BUCKET, name));
  }

  private BucketView delete(ApiCall call, BucketDeletion body) {
    return call.change(
        (draft, actor) ->
            view(
                actor,
                BucketActions.delete(
                    draft,
                    actor,
                    call.id(),
                    requireNonNullElse(body.ttlSeconds(), BucketActions.DEFAULT_TTL))));
  }

  private BucketView purge(ApiCall call) {
    Actor actor = call.actor();
    Bucket bucket = call.change((draft, current) -> BucketActions.purge(draft, current, call.id()));
    services.deletedBuckets().hurry(bucket);
    return view(actor, bucket);
  }

  private static PolicyView showPolicy(Actor actor, String name) {
    return new PolicyView(
        actor,
        actor.resolve(
            Bucket.class, Kind.BUCKET.qualify(name), Permission.STORAGE_BUCKET_POLICIES_VIEW));
  }

  private static PolicyView setPolicy(ApiCall call, PolicyUpdate body) {
    if (body.rules().isAbsent()) {
      throw body.rules().invalid("\"rules\" must be a list: [] removes them all");
    }
    return call.change(
        (draft, actor) -> {
          Bucket bucket =
              actor.resolve(
                  Bucket.class,
                  Kind.BUCKET.qualify(call.id()),
                  Permission.STORAGE_BUCKET_POLICIES_MODIFY);
          EntityVersions.require(body.version(), EntityVersions.ofPolicy(bucket));
          return new PolicyView(
              actor,
              body.rules()
                  .blame(
                      () ->
                          PermitActions.setPolicy(
                              draft, actor, bucket, PolicyFormat.read(body.rules(), actor))));
        });
  }

  private static PolicyPreview preview(ApiCall call, PolicyTrial body) {
    return call.management()
        .rehearse(
            call.requester(),
            (draft, actor) -> {
              Bucket bucket =
                  actor.resolve(
                      Bucket.class,
                      Kind.BUCKET.qualify(call.id()),
                      Permission.STORAGE_BUCKET_POLICIES_MODIFY);
              if (body.version() != null) {
                EntityVersions.require(body.version(), EntityVersions.ofPolicy(bucket));
              }
              return PolicyPreview.of(
                  actor,
                  bucket,
                  body.rules()
                      .blame(
                          () ->
                              PermitActions.setPolicy(
                                  draft, actor, bucket, PolicyFormat.read(body.rules(), actor)))
                      .policy());
            });
  }

  private BucketProvisioning.Adoption adopt(ApiCall call, AdoptionOrder body) {
    List<String> names = requireNonNullElse(body.names(), List.of());
    if (names.isEmpty() != Boolean.TRUE.equals(body.all())) {
      throw Problem.invalid("give either names or all");
    }
    return services
        .buckets()
        .adopt(
            call.requester(),
            Optional.ofNullable(body.store()),
            names,
            actor -> {
              if (body.tenant() == null) {
                return body.project() == null
                    ? actor.keyProject()
                    : actor.view(Project.class, Kind.PROJECT, body.project());
              }
              String project =
                  Kind.PROJECT.qualify(requireNonNullElse(body.project(), Project.DEFAULT));
              return ResourceNames.resolve(
                      actor.world(),
                      TenantActions.named(actor.world(), body.tenant()).id(),
                      project)
                  .filter(Project.class::isInstance)
                  .map(Project.class::cast)
                  .orElseThrow(
                      () -> Problem.notFound("the tenant " + body.tenant() + " has no " + project));
            });
  }

  private BucketView view(Actor actor, Bucket bucket) {
    Bucket.Deletion deletion = bucket.deletion();
    boolean purging = deletion != null && deletion.purging();
    return new BucketView(
        bucket.id(),
        bucket.name(),
        actor.nameOf(bucket.projectId()),
        bucket.location().store(),
        bucket.location().name(),
        purging ? "purging" : deletion != null ? "deleted" : "active",
        bucket.createdAt(),
        deletion == null ? null : deletion.purgeAt(),
        purging ? services.deletedBuckets().progressOf(bucket) : null);
  }
}
