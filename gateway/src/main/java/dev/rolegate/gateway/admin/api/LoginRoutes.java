package dev.rolegate.gateway.admin.api;

import dev.rolegate.gateway.admin.session.LoginApprovals;
import dev.rolegate.gateway.state.LoginRequests;
import java.time.Instant;
import java.util.List;

/** The routes of the console's approval page. They are not part of the signed API. */
public record LoginRoutes(LoginApprovals approvals) {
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

  public List<ApiRoute> routes() {
    return List.of(
        ApiRoute.get(
            "/v1/login-requests/{id}",
            "Show what waits for approval with this code",
            LoginRequestView.class,
            call -> new LoginRequestView(call, approvals.find(call.requester(), call.id()))),
        ApiRoute.act(
            "/v1/login-requests/{id}/approve",
            "Let it act as the caller for 12 hours",
            LoginRequestView.class,
            call -> new LoginRequestView(call, approvals.approve(call.requester(), call.id()))),
        ApiRoute.delete(
            "/v1/login-requests/{id}",
            "Refuse it",
            call -> approvals.refuse(call.requester(), call.id())));
  }
}
