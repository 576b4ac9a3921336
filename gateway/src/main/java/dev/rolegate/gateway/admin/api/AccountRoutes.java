package dev.rolegate.gateway.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.User;
import dev.rolegate.gateway.manage.AccountActions;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.BoundaryActions;
import dev.rolegate.s3.sts.RoleArn;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Users and service accounts. */
final class AccountRoutes {
  /** A service account's name is {@code PROJECT/NAME}. */
  record NewAccount(String name) {}

  record UserUpdate(boolean blocked, String version) {}

  record LinkView(String issuer, String subject) {}

  record UserView(
      Id id,
      String name,
      boolean blocked,
      String version,
      @Nullable JsonNode boundary,
      @Nullable LinkView link) {
    UserView(Actor actor, User user) {
      this(
          user.id(),
          user.name(),
          user.blocked(),
          EntityVersions.of(user),
          BoundaryActions.shown(actor, user.id()),
          actor
              .world()
              .linkOf(user.id())
              .map(link -> new LinkView(link.issuer(), link.subject()))
              .orElse(null));
    }
  }

  record ServiceAccountView(
      Id id, String name, String project, String roleArn, @Nullable JsonNode boundary) {
    ServiceAccountView(Actor actor, ServiceAccount account) {
      this(
          account.id(),
          actor.nameOf(account).substring("service-account/".length()),
          actor.nameOf(account.projectId()),
          RoleArn.of(account, actor.world()).toString(),
          BoundaryActions.shown(actor, account.id()));
    }
  }

  private AccountRoutes() {}

  static List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list(
                "/v1/users",
                "List users",
                UserView.class,
                call -> ListPage.ofVisible(call, User.class, UserView::new))
            .taking("search"),
        ApiRoute.post(
            "/v1/users",
            "Create a user",
            NewAccount.class,
            UserView.class,
            (call, body) ->
                call.change(
                    (draft, actor) ->
                        new UserView(actor, AccountActions.createUser(draft, actor, body.name())))),
        ApiRoute.get(
            "/v1/users/{id}",
            "Show a user",
            UserView.class,
            call -> showUser(call.actor(), call.id())),
        ApiRoute.put(
            "/v1/users/{id}",
            "Block or unblock a user",
            UserUpdate.class,
            UserView.class,
            AccountRoutes::update),
        ApiRoute.delete(
            "/v1/users/{id}", "Delete a user, with their keys", call -> delete(call, Kind.USER)),
        ApiRoute.list(
                "/v1/service-accounts",
                "List service accounts",
                ServiceAccountView.class,
                call -> ListPage.ofVisible(call, ServiceAccount.class, ServiceAccountView::new))
            .taking("project", "search"),
        ApiRoute.post(
            "/v1/service-accounts",
            "Create a service account named PROJECT/NAME",
            NewAccount.class,
            ServiceAccountView.class,
            (call, body) ->
                call.change(
                    (draft, actor) ->
                        new ServiceAccountView(
                            actor,
                            AccountActions.createServiceAccount(draft, actor, body.name())))),
        ApiRoute.get(
            "/v1/service-accounts/{id}",
            "Show a service account",
            ServiceAccountView.class,
            AccountRoutes::showServiceAccount),
        ApiRoute.delete(
            "/v1/service-accounts/{id}",
            "Delete a service account, with its keys",
            call -> delete(call, Kind.SERVICE_ACCOUNT)));
  }

  private static UserView showUser(Actor actor, String name) {
    return new UserView(actor, actor.view(User.class, Kind.USER, name));
  }

  private static UserView update(ApiCall call, UserUpdate body) {
    return call.change(
        (draft, actor) -> {
          User user = actor.view(User.class, Kind.USER, call.id());
          EntityVersions.require(body.version(), EntityVersions.of(user));
          return new UserView(actor, AccountActions.setBlocked(draft, actor, user, body.blocked()));
        });
  }

  private static ServiceAccountView showServiceAccount(ApiCall call) {
    Actor actor = call.actor();
    return new ServiceAccountView(
        actor, actor.view(ServiceAccount.class, Kind.SERVICE_ACCOUNT, call.id()));
  }

  private static Account delete(ApiCall call, Kind kind) {
    return call.change((draft, actor) -> AccountActions.delete(draft, actor, kind, call.id()));
  }
}
