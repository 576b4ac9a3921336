package dev.rolegate.gateway.transfer;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.decision.Explanation;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.text.Folder;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rights that a transfer uses. */
public final class Rights {
  public static final List<Permission> ON_THE_SOURCE =
      List.of(Permission.STORAGE_OBJECTS_LIST, Permission.STORAGE_OBJECTS_DOWNLOAD);
  public static final List<Permission> ON_THE_DESTINATION =
      List.of(Permission.STORAGE_OBJECTS_UPLOAD, Permission.STORAGE_MULTIPART_CREATE);

  private Rights() {}

  /** Why the plan can copy nothing at all, if it cannot. */
  public static Optional<String> obstacle(Decider decider, Transfer.Plan plan) {
    return gone(decider.world(), plan)
        .or(() -> lack(decider, plan, plan.accountId(), Keys.SomeUnder::new))
        .or(
            () ->
                Optional.ofNullable(plan.borrowerId())
                    .flatMap(
                        id ->
                            decider.world().find(Account.class, id).isEmpty()
                                ? Optional.of("that account is deleted")
                                : lack(decider, plan, id, Keys.Under::new))
                    .map(why -> "whoever set it going must still hold its rights, and " + why));
  }

  /** What the plan names that no longer exists. */
  static Optional<String> gone(World world, Transfer.Plan plan) {
    if (world.find(Account.class, plan.accountId()).isEmpty()) {
      return Optional.of("its service account no longer exists");
    }
    if (world.find(Bucket.class, plan.from().bucketId()).isEmpty()) {
      return Optional.of("its source no longer exists");
    }
    return world.find(Bucket.class, plan.to().bucketId()).isEmpty()
        ? Optional.of("its destination no longer exists")
        : Optional.empty();
  }

  /**
   * The caller, unless they could make a key for the account. Anyone else would keep through the
   * transfer what is later taken from them.
   */
  static @Nullable Id borrower(Actor actor, Account account) {
    boolean entitled =
        actor.may(Permission.IAM_ACCESS_KEYS_CREATE, account)
            && new Delegation(actor.decider()).administersReachOf(actor.account(), account);
    return entitled ? null : actor.account().id();
  }

  /** One side of a transfer, on all of which the caller holds those rights themselves. */
  static Transfer.Side held(Actor actor, Folder folder, List<Permission> permissions) {
    List<Bucket> found =
        permissions.stream()
            .map(permission -> actor.bucketFor(folder.bucket(), permission, folder.prefix()))
            .toList();
    return new Transfer.Side(found.get(0).id(), folder.prefix());
  }

  private static Optional<String> lack(
      Decider decider, Transfer.Plan plan, Id accountId, Function<String, Keys> keys) {
    World world = decider.world();
    Account account = world.get(Account.class, accountId);
    BiFunction<Transfer.Side, Permission, Question> ask =
        (side, permission) ->
            new Question(
                account,
                permission,
                world.get(Bucket.class, side.bucketId()),
                keys.apply(side.prefix()));
    return Stream.concat(
            ON_THE_SOURCE.stream().map(permission -> ask.apply(plan.from(), permission)),
            ON_THE_DESTINATION.stream().map(permission -> ask.apply(plan.to(), permission)))
        .filter(question -> !decider.decide(question).allowed())
        .findFirst()
        .map(question -> Explanation.of(world, question, decider.decide(question)));
  }
}
