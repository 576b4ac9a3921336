package dev.rolegate.gateway.transfer;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.text.Folder;

/**
 * A transfer's plan and state in names, for the API and the audit log. What is gone is {@code
 * (deleted)}.
 */
public record Description(World world, Transfer transfer) {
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
    return transfer.plan().overwrites() ? "if-newer" : "never";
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
        .put("repeat", plan.schedule().repetition().word())
        .put("idle_iterations", plan.schedule().idleIterations())
        .put("interval_seconds", plan.schedule().interval().toSeconds())
        .put("bytes_per_second", plan.pace().bytesASecond())
        .put("requests_per_second", plan.pace().requestsASecond())
        .put("parallel", plan.pace().workers())
        .put("state", transfer.status().state().word());
  }

  private String folder(Transfer.Side side) {
    return new Folder(
            world.find(Bucket.class, side.bucketId()).map(Bucket::name).orElse(GONE), side.prefix())
        .toString();
  }
}
