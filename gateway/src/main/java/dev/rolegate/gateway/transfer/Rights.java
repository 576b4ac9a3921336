package dev.rolegate.gateway.transfer;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Explanation;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.text.Folder;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The rights that a transfer uses. */
public final class Rights {
  public static final List<Permission> ON_THE_SOURCE =
      List.of(Permission.STORAGE_OBJECTS_LIST, Permission.STORAGE_OBJECTS_DOWNLOAD);
  public static final List<Permission> ON_THE_DESTINATION =
      List.of(Permission.STORAGE_OBJECTS_UPLOAD, Permission.STORAGE_MULTIPART_CREATE);

  private Rights() {}

  /** Why the plan's account can copy nothing at all, if it cannot. */
  public static Optional<String> obstacle(Decider decider, Transfer.Plan plan) {
    World world = decider.world();
    Account account = world.find(Account.class, plan.accountId()).orElse(null);
    Bucket from = world.find(Bucket.class, plan.from().bucketId()).orElse(null);
    Bucket to = world.find(Bucket.class, plan.to().bucketId()).orElse(null);
    if (account == null || from == null || to == null) {
      return Optional.of(
          "its "
              + (account == null ? "service account" : from == null ? "source" : "destination")
              + " no longer exists");
    }
    return Stream.concat(
            ON_THE_SOURCE.stream()
                .map(
                    permission ->
                        new Question(
                            account, permission, from, new Keys.SomeUnder(plan.from().prefix()))),
            ON_THE_DESTINATION.stream()
                .map(
                    permission ->
                        new Question(
                            account, permission, to, new Keys.SomeUnder(plan.to().prefix()))))
        .filter(question -> !decider.decide(question).allowed())
        .findFirst()
        .map(question -> Explanation.of(world, question, decider.decide(question)));
  }

  /** One side of a transfer, on all of which the caller holds those rights themselves. */
  static Transfer.Side held(Actor actor, Folder folder, List<Permission> permissions) {
    List<Bucket> found =
        permissions.stream()
            .map(permission -> actor.bucketFor(folder.bucket(), permission, folder.prefix()))
            .toList();
    return new Transfer.Side(found.get(0).id(), folder.prefix());
  }
}
