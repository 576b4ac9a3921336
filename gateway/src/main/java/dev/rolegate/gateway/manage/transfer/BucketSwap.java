package dev.rolegate.gateway.manage.transfer;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.manage.bucket.BucketActions;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.TransferIterations;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.state.UnconfirmedCopies;
import dev.rolegate.gateway.state.Verifications;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Swaps the locations of two buckets, which completes a move. Clients keep using the same name, and
 * groups keep their permits.
 */
public record BucketSwap(Management management, BucketProvisioning buckets, Transfers transfers) {
  /** The first bucket after the swap, and a warning for each transfer whose sides may differ. */
  public record Swapped(Bucket bucket, List<String> warnings) {}

  /** Each bucket's readers get the other's objects, so this requires admin on both. Blocks. */
  public Swapped perform(Requester requester, String one, String other) {
    Function<Actor, List<Bucket>> both =
        actor ->
            Stream.of(one, other)
                .map(
                    name ->
                        actor.resolve(
                            Bucket.class, Kind.BUCKET.qualify(name), Permission.IAM_PERMITS_CREATE))
                .toList();
    Actor caller = management.actor(requester);
    List<Bucket> before = both.apply(caller);
    List<Location> locations = before.stream().map(Bucket::location).toList();
    List<String> warnings =
        new SwapWarnings(caller, transfers, buckets.stores()).about(before.get(0), before.get(1));
    return buckets.undisturbed(
        locations,
        () ->
            management.transact(
                requester,
                (transaction, actor) -> {
                  List<Bucket> pair = both.apply(actor);
                  pair.forEach(BucketActions::requireLive);
                  if (pair.get(0).equals(pair.get(1))) {
                    throw Problem.invalid("name two different buckets");
                  }
                  if (!pair.stream().map(Bucket::location).toList().equals(locations)) {
                    throw Problem.conflict(
                        "a bucket was swapped meanwhile: check both buckets before you try again");
                  }
                  for (Transfer transfer : transfers.in(actor.tenant().id())) {
                    if (pair.stream().map(Bucket::id).anyMatch(transfer.plan()::touches)) {
                      if (transfer.isRunning() || transfer.status().busy()) {
                        throw Problem.conflict(
                            "a transfer is running on one of the buckets: stop it first");
                      }
                      TransferIterations.cutShort(transaction, transfer.id(), actor.now());
                      Verifications.forget(transaction, transfer.id());
                      UnconfirmedCopies.forget(transaction, transfer.id());
                    }
                  }
                  transaction.draft().put(pair.get(1).at(locations.get(0)));
                  return new Swapped(
                      transaction.draft().put(pair.get(0).at(locations.get(1))), warnings);
                }));
  }
}
