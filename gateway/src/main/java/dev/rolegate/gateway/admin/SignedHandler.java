package dev.rolegate.gateway.admin;

import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.api.Route;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.s3.signature.Claim;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;

/** Checks a call's signature, and runs its route. */
record SignedHandler(
    Route route,
    Arrival.Reader arrivals,
    Management management,
    Authenticator authenticator,
    Calls calls,
    Refusals refusals)
    implements Handler<RoutingContext> {
  @Override
  public void handle(RoutingContext context) {
    calls.count(route, context);
    Visit visit = new Visit(context, arrivals, "api");
    calls
        .world()
        .compose(world -> perform(visit, world))
        .onFailure(
            failure ->
                refusals.answer(
                    visit,
                    failure,
                    Authenticator.namedBy(visit.head(), management.state().world()).orElse(null)));
  }

  private Future<?> perform(Visit visit, World known) {
    Claim claim =
        Claim.of(visit.head())
            .filter(signature -> !signature.isPresigned())
            .orElseThrow(
                () ->
                    new Problem(
                        Problem.Type.UNAUTHENTICATED,
                        "sign the call with Signature Version 4 in the Authorization header, for"
                            + " the service rolegate"));
    // The signature covers the body, so all that can be checked before reading it is that the key
    // exists.
    Authenticator.claimant(claim.accessKeyId(), known, management.now());
    return calls.perform(
        visit,
        route,
        (body, world) ->
            authenticator.authenticate(visit.head(), claim, body, world, management.now()));
  }
}
