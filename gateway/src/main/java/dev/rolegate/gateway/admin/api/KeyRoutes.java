package dev.rolegate.gateway.admin.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.BoundaryActions;
import dev.rolegate.gateway.manage.Expiries;
import dev.rolegate.gateway.manage.SelfServiceKeys;
import dev.rolegate.gateway.manage.SessionActions;
import dev.rolegate.gateway.manage.people.Logins;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Access keys, and the sessions that come from them. */
record KeyRoutes(ApiServices services) {
  private static final Duration DEFAULT_OVERLAP = Duration.ofHours(24);

  /** If both an id and a secret are given, that pair is imported. */
  record NewKey(
      String account,
      @Nullable String project,
      @Nullable Instant expiresAt,
      @Nullable String accessKeyId,
      @Nullable String secretAccessKey,
      @Nullable DocumentValue boundary) {
    @Override
    public String toString() {
      return "a key for " + account;
    }
  }

  record KeyUpdate(boolean active, RecordJson.Expiry expiresAt, String version) {}

  record Rotation(@Nullable Duration overlapSeconds, @Nullable Instant expiresAt) {}

  record Revocation(String account) {}

  record EndedLogin(Id id) {}

  record KeyView(
      Id id,
      String accessKeyId,
      String account,
      String project,
      String status,
      boolean active,
      Instant createdAt,
      @Nullable Instant expiresAt,
      @Nullable Instant lastUsedAt,
      String version,
      @Nullable JsonNode boundary,
      boolean selfService) {}

  record IssuedKey(
      Id id,
      String accessKeyId,
      String secretAccessKey,
      String account,
      @Nullable Instant expiresAt,
      String endpointUrl,
      String region,
      @Nullable KeyView replaces) {
    @Override
    public String toString() {
      return "the key " + accessKeyId;
    }
  }

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list("/v1/access-keys", "List keys", KeyView.class, this::list)
            .taking("account", "search"),
        ApiRoute.post(
            "/v1/access-keys",
            "Create a key, or import an existing one",
            NewKey.class,
            IssuedKey.class,
            this::create),
        ApiRoute.get(
            "/v1/access-keys/{id}",
            "Show a key",
            KeyView.class,
            call -> show(call.actor(), call.id())),
        ApiRoute.put(
            "/v1/access-keys/{id}",
            "Activate or deactivate a key, or change its expiry",
            KeyUpdate.class,
            KeyView.class,
            this::update),
        ApiRoute.post(
            "/v1/access-keys/{id}/rotate",
            "Replace a key with a new one; the old key expires after an overlap (24 hours by"
                + " default)",
            Rotation.class,
            IssuedKey.class,
            this::rotate),
        ApiRoute.delete(
            "/v1/access-keys/{id}",
            "Delete a key",
            call ->
                call.change((draft, actor) -> AccessKeyActions.delete(draft, actor, call.id()))),
        ApiRoute.act(
            "/v1/logout",
            "End the caller's login, and the sessions that came from it",
            EndedLogin.class,
            call -> new EndedLogin(Logins.end(call.management(), call.requester()).id())),
        ApiRoute.post(
            "/v1/sessions/revoke",
            "End an account's sessions, and those that it made as other accounts",
            Revocation.class,
            Revocation.class,
            (call, body) ->
                call.change(
                    (draft, actor) ->
                        new Revocation(
                            actor.nameOf(SessionActions.revoke(draft, actor, body.account()))))));
  }

  IssuedKey issued(Actor actor, AccessKeyActions.Issued issued, @Nullable KeyView replaces) {
    AccessKey key = issued.key();
    return new IssuedKey(
        key.id(),
        key.accessKeyId(),
        issued.credentials().secret().reveal(),
        actor.nameOf(key.accountId()),
        key.expiresAt(),
        services.s3Url(),
        services.region(),
        replaces);
  }

  private ListPage<KeyView> list(ApiCall call) {
    Actor actor = call.actor();
    World world = actor.world();
    Stream<AccessKey> keys =
        call.parameter("account")
            .map(
                name ->
                    actor.isSelf(name) && SelfServiceKeys.covers(actor, actor.account().id())
                        ? actor.account()
                        : actor.resolve(Account.class, name, Permission.IAM_ACCESS_KEYS_VIEW))
            .map(account -> world.keysOf(account.id()).stream())
            .orElseGet(
                () ->
                    world
                        .keysIn(actor.tenant().id())
                        .filter(
                            key ->
                                SelfServiceKeys.covers(actor, key.accountId())
                                    || actor.may(
                                        Permission.IAM_ACCESS_KEYS_VIEW,
                                        world.resource(key.accountId()))));
    return ListPage.of(
        call,
        keys.filter(
            key -> call.finds(key.accessKeyId()) || call.finds(actor.nameOf(key.accountId()))),
        key -> actor.nameOf(key.accountId()) + " " + key.accessKeyId(),
        key -> view(actor, key));
  }

  private IssuedKey create(ApiCall call, NewKey body) {
    if ((body.accessKeyId() == null) != (body.secretAccessKey() == null)) {
      throw Problem.invalid("to import a key, give both access_key_id and secret_access_key");
    }
    return call.change(
        (draft, actor) -> {
          AccessKeyActions.Request request =
              new AccessKeyActions.Request(
                  body.account(),
                  Optional.ofNullable(body.project()),
                  Expiries.ahead(body.expiresAt(), actor),
                  body.boundary() == null || body.boundary().isAbsent()
                      ? null
                      : BoundaryActions.documentOf(body.boundary()));
          if (body.accessKeyId() == null || body.secretAccessKey() == null) {
            return issued(actor, services.keys().create(draft, actor, request), null);
          }
          Credentials pair =
              new Credentials(body.accessKeyId(), new Secret(body.secretAccessKey()));
          AccessKey key = services.keys().importPair(draft, actor, request, pair);
          if (draft.changes().stream().anyMatch(change -> change.before() != null)) {
            throw Problem.conflict(
                "the account already has a key "
                    + pair.accessKeyId()
                    + ", which differs: delete that one first");
          }
          return issued(actor, new AccessKeyActions.Issued(key, pair), null);
        });
  }

  private KeyView show(Actor actor, String id) {
    return view(actor, AccessKeyActions.key(actor, id, Permission.IAM_ACCESS_KEYS_VIEW));
  }

  private KeyView update(ApiCall call, KeyUpdate body) {
    return call.change(
        (draft, actor) -> {
          AccessKey key = AccessKeyActions.key(actor, call.id(), Permission.IAM_ACCESS_KEYS_VIEW);
          EntityVersions.require(body.version(), EntityVersions.of(key));
          Instant expiresAt = body.expiresAt().at();
          return view(
              actor,
              AccessKeyActions.update(
                  draft,
                  actor,
                  key,
                  body.active(),
                  Objects.equals(expiresAt, key.expiresAt())
                      ? expiresAt
                      : Expiries.ahead(expiresAt, actor)));
        });
  }

  private IssuedKey rotate(ApiCall call, Rotation body) {
    return call.change(
        (draft, actor) -> {
          AccessKeyActions.Issued successor =
              services
                  .keys()
                  .rotate(
                      draft,
                      actor,
                      call.id(),
                      requireNonNullElse(body.overlapSeconds(), DEFAULT_OVERLAP),
                      Expiries.ahead(body.expiresAt(), actor));
          return issued(actor, successor, show(actor, call.id()));
        });
  }

  private KeyView view(Actor actor, AccessKey key) {
    String status = !key.active() ? "inactive" : key.worksAt(actor.now()) ? "active" : "expired";
    return new KeyView(
        key.id(),
        key.accessKeyId(),
        actor.nameOf(key.accountId()),
        actor.nameOf(key.projectId()),
        status,
        key.active(),
        key.createdAt(),
        key.expiresAt(),
        services.keyUses().lastUse(key).orElse(null),
        EntityVersions.of(key),
        BoundaryActions.shown(actor, key.id()),
        key.selfService());
  }
}
