package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.admin.session.LoginApprovals;
import dev.rolegate.gateway.manage.people.Logins;
import dev.rolegate.gateway.state.LoginRequests;
import java.time.Instant;
import java.util.List;

/** Approving and ending the logins of the command line. */
record LoginRoutes(LoginApprovals approvals) {
  /**
   * A run of {@code rolegate login}.
   *
   * @param client its own words, which nothing verifies
   */
  record LoginRequestView(
      String code,
      String client,
      String address,
      String approverAddress,
      Instant createdAt,
      Instant expiresAt) {
    LoginRequestView(ApiCall call, LoginRequests.Request request) {
      this(
          request.code(),
          request.client(),
          request.address(),
          String.valueOf(call.requester().origin().address()),
          request.expiresAt().minus(LoginApprovals.WAIT),
          request.expiresAt());
    }
  }

  record EndedLogin(Id id) {}

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.get(
            "/v1/login-requests/{id}",
            "Show what waits for approval with this code; only in the console",
            LoginRequestView.class,
            call -> new LoginRequestView(call, approvals.find(call.requester(), call.id()))),
        ApiRoute.act(
            "/v1/login-requests/{id}/approve",
            "Let it act as the caller for 12 hours; only in the console",
            LoginRequestView.class,
            call -> new LoginRequestView(call, approvals.approve(call.requester(), call.id()))),
        ApiRoute.delete(
            "/v1/login-requests/{id}",
            "Refuse it; only in the console",
            call -> approvals.refuse(call.requester(), call.id())),
        ApiRoute.act(
            "/v1/logout",
            "End the caller's login, and the sessions that came from it",
            EndedLogin.class,
            call -> new EndedLogin(Logins.end(call.management(), call.requester()).id())));
  }
}
