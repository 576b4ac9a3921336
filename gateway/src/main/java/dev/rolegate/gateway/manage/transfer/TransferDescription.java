package dev.rolegate.gateway.manage.transfer;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.support.text.BucketFolder;
import java.util.Optional;

/**
 * A transfer's plan and state with names in place of ids, for the API and the audit log. Anything
 * that no longer exists is shown as {@code (deleted)}.
 */
public record TransferDescription(World world, Transfer transfer) {
  private static final String GONE = "(deleted)";

  public String from() {
    return folder(transfer.plan().from());
  }

  public String to() {
    return folder(transfer.plan().to());
  }

  public String account() {
    return world
        .find(Account.class, transfer.plan().accountId())
        .map(account -> ResourceNames.of(world, account))
        .orElse(GONE);
  }

  public String overwrite() {
    return transfer.plan().overwrite().word();
  }

  /** A source key or the matching destination key, if the caller may list it on that side. */
  public Optional<String> keyFor(Actor actor, String sourceKey, boolean atTheDestination) {
    Transfer.Plan plan = transfer.plan();
    if (!sourceKey.startsWith(plan.from().prefix())) {
      return Optional.empty();
    }
    String key = atTheDestination ? plan.destinationOf(sourceKey) : sourceKey;
    return world
        .find(Bucket.class, (atTheDestination ? plan.to() : plan.from()).bucketId())
        .map(
            bucket ->
                new Question(
                    actor.account(), Permission.STORAGE_OBJECTS_LIST, bucket, new Keys.One(key)))
        .filter(question -> actor.decider().decide(question).allowed())
        .map(question -> key);
  }

  ObjectNode toJson() {
    Transfer.Plan plan = transfer.plan();
    return JsonNodeFactory.instance
        .objectNode()
        .put("id", transfer.id().value())
        .put("name", transfer.name())
        .put("from", from())
        .put("to", to())
        .put("account", account())
        .put("overwrite", overwrite())
        .put("delete_extra", plan.deletesExtra())
        .put("tags", plan.copiesTags())
        .put("repeat", plan.schedule().repetition().word())
        .put("idle_iterations", plan.schedule().idleIterations())
        .put("interval_seconds", plan.schedule().interval().toSeconds())
        .put("bytes_per_second", plan.pace().bytesASecond())
        .put("requests_per_second", plan.pace().requestsASecond())
        .put("parallel", plan.pace().workers())
        .put("state", transfer.status().state().word());
  }

  private String folder(Transfer.Side side) {
    return new BucketFolder(
            world.find(Bucket.class, side.bucketId()).map(Bucket::name).orElse(GONE), side.prefix())
        .toString();
  }
}
