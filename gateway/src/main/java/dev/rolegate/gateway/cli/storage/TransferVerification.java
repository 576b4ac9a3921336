package dev.rolegate.gateway.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.List;

/** Has the gateway compare a transfer's two sides, and shows the progress and the differences. */
record TransferVerification(AdminApiOptions remote, String path) {
  /** Returns whether the two sides are equal. */
  boolean run(boolean bytes) throws InterruptedException {
    JsonNode id = remote.post(path + "/verify", "bytes", bytes).path("id");
    JsonNode result =
        new ProgressLine(remote)
            .follow(
                path + "/verification",
                "equal|different|failed|stopped",
                now -> {
                  if (!now.path("id").equals(id)) {
                    throw Problem.conflict(
                        "someone has begun another verification of the transfer");
                  }
                  return lineOf(now);
                });
    remote.out.show(result, () -> report(result));
    return result.path("state").asText().equals("equal");
  }

  private static String lineOf(JsonNode verification) {
    long different = verification.at("/different/objects").asLong();
    return ProgressLine.bar(
            verification.at("/equal/objects").asLong() + different,
            verification.at("/equal/bytes").asLong()
                + verification.at("/different/bytes").asLong()
                + verification.path("bytes_in_progress").asLong(),
            verification.path("expected"),
            verification.path("state").asText().matches("equal|different"))
        + (different == 0 ? "" : ", " + different + " different")
        + ProgressLine.stateOf(verification);
  }

  private void report(JsonNode result) {
    List<JsonNode> named =
        result.path("differences").valueStream().filter(each -> each.hasNonNull("key")).toList();
    named.forEach(
        each -> remote.out.line(each.path("key").asText() + ": " + each.path("reason").asText()));
    long unnamed = result.at("/different/objects").asLong() - named.size();
    if (unnamed > 0) {
      remote.out.line("... and " + unnamed + " more. In all:");
      result
          .path("reasons")
          .properties()
          .forEach(
              reason ->
                  remote.out.line("  " + reason.getValue().asLong() + ": " + reason.getKey()));
    }
    String equal = TransferWatch.amount(result.path("equal"));
    remote.out.line(
        switch (result.path("state").asText()) {
          case "equal" -> "The two sides are equal: " + equal + " on each.";
          case "different" ->
              "The two sides differ in "
                  + TransferWatch.amount(result.path("different"))
                  + ", and agree in "
                  + equal
                  + ".";
          case "stopped" -> "The verification was stopped.";
          default -> "The verification failed: " + result.path("remark").asText() + ".";
        });
  }
}
