package dev.rolegate.gateway.mover;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Ground;
import dev.rolegate.gateway.audit.Origin;
import dev.rolegate.gateway.audit.Outcome;
import dev.rolegate.gateway.audit.Target;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.transfer.Rights;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a run may do. It is decided again in the current world before every step. Never blocks. */
final class Mandate {
  final Bucket from;
  final Bucket to;

  private final Run run;
  private final Transfer.Plan plan;
  private volatile @Nullable World passed;

  Mandate(Run run) {
    this.run = run;
    this.plan = run.transfer.plan();
    Decider decider = run.shop.decider();
    requireSomething(decider);
    this.from = decider.world().get(Bucket.class, plan.from().bucketId());
    this.to = decider.world().get(Bucket.class, plan.to().bucketId());
  }

  String destinationOf(String key) {
    return plan.to().prefix() + key.substring(plan.from().prefix().length());
  }

  /** An object that the account may not list does not exist for the transfer. */
  boolean sees(String key) {
    Decider decider = decider();
    boolean seen =
        decider.decide(question(decider, Permission.STORAGE_OBJECTS_LIST, true, key)).allowed();
    if (!seen) {
      requireSomething(decider);
    }
    return seen;
  }

  /** Throws a {@link Miss} if this object may not be copied, and a {@link Halt} if none may. */
  void require(String key) {
    Decider decider = decider();
    for (boolean source : List.of(true, false)) {
      for (Permission permission : source ? Rights.ON_THE_SOURCE : Rights.ON_THE_DESTINATION) {
        if (!decider.decide(question(decider, permission, source, key)).allowed()) {
          requireSomething(decider);
          throw Miss.failed("the account lacks " + permission + " on it");
        }
      }
    }
  }

  /** Tells the audit log of a copied object, as each bucket's mode asks. */
  void record(String key) {
    Decider decider = run.shop.decider();
    World world = decider.world();
    for (boolean source : List.of(true, false)) {
      Bucket bucket = world.find(Bucket.class, (source ? from : to).id()).orElse(null);
      Account account = world.find(Account.class, plan.accountId()).orElse(null);
      if (bucket != null && account != null && bucket.audit().records(!source)) {
        Author author =
            new Author(
                ResourceNames.of(world, account),
                account.id(),
                null,
                new Origin("transfer/" + run.transfer.name(), null, null));
        run.shop
            .recorder()
            .record(
                new Event(
                    decider.now(),
                    "s3.CopyObject",
                    Outcome.ALLOWED,
                    author,
                    Target.of(world, bucket).withKey(source ? key : destinationOf(key)),
                    Ground.of(
                        decider,
                        question(
                            decider,
                            source
                                ? Permission.STORAGE_OBJECTS_DOWNLOAD
                                : Permission.STORAGE_OBJECTS_UPLOAD,
                            source,
                            key)),
                    JsonNodeFactory.instance
                        .objectNode()
                        .put("copy_source", Target.cut(from.name() + "/" + key))));
      }
    }
  }

  private Decider decider() {
    run.check();
    Decider decider = run.shop.decider();
    World world = decider.world();
    // A borrower's membership can expire with no change to the world.
    if (world != passed || plan.borrowerId() != null) {
      requireSomething(decider);
      if (Stream.of(from, to)
          .anyMatch(
              bucket ->
                  !world.get(Bucket.class, bucket.id()).location().equals(bucket.location()))) {
        throw new Halt(Halt.Kind.FAILED, "one of its buckets was swapped");
      }
      passed = world;
    }
    return decider;
  }

  private void requireSomething(Decider decider) {
    Rights.obstacle(decider, plan)
        .ifPresent(
            why -> {
              throw new Halt(Halt.Kind.FAILED, why);
            });
  }

  private Question question(Decider decider, Permission permission, boolean source, String key) {
    World world = decider.world();
    return new Question(
        world.get(Account.class, plan.accountId()),
        permission,
        world.get(Bucket.class, (source ? from : to).id()),
        new Keys.One(source ? key : destinationOf(key)));
  }
}
