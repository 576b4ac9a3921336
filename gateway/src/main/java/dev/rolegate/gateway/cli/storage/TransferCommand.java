package dev.rolegate.gateway.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "transfer",
    description =
        "Manage transfers, which copy objects between buckets on the same store or on two stores.",
    footer =
        "  rolegate transfer create move --from old --to new --account service-account/ml/mover")
public final class TransferCommand {
  private static final String FOLDER = "BUCKET[/PREFIX]";
  private static final String WATCH =
      "Show its progress until it ends. The exit code is 1 if it fails.";
  private static final List<String> REQUIRED_FIELDS =
      List.of(
          "from",
          "to",
          "account",
          "overwrite",
          "bytes_per_second",
          "requests_per_second",
          "parallel");

  @Command(
      name = "create",
      description =
          "Create a transfer, and start it. It deletes nothing unless you pass --delete-extra.",
      footer = {
        "  rolegate transfer create move --from old --to new --account ml/mover --watch",
        "  rolegate transfer create sync --from logs/app --to archive/app \\",
        "    --account ml/mover --repeat forever --interval 10m --bandwidth 50M"
      })
  int create(
      @Parameters(paramLabel = "NAME") String name,
      @Option(names = "--from", description = "The source.", paramLabel = FOLDER, required = true)
          String from,
      @Option(
              names = "--to",
              description = "The destination.",
              paramLabel = FOLDER,
              required = true)
          String to,
      @Option(
              names = "--account",
              paramLabel = "ACCOUNT",
              required = true,
              description = "The service account whose permissions the transfer uses.")
          String account,
      @Mixin TransferOptions options,
      @Option(names = "--watch", description = WATCH) boolean watch,
      @Mixin AdminApiOptions remote)
      throws InterruptedException {
    return show(
        remote
            .client()
            .call(
                "POST",
                "/v1/transfers",
                Map.of(),
                options
                    .fields()
                    .put("name", name)
                    .put("from", from)
                    .put("to", to)
                    .put("account", account)),
        watch,
        remote);
  }

  @Command(name = "list", description = "List transfers.", footer = "  rolegate transfer list")
  void list(@Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("transfers"), "name", "state", "from", "to", "repeat", "remark");
  }

  @Command(
      name = "show",
      description = "Show a transfer.",
      footer = "  rolegate transfer show move --watch")
  int show(
      @Parameters(paramLabel = "NAME") String name,
      @Option(names = "--watch", description = WATCH) boolean watch,
      @Mixin AdminApiOptions remote)
      throws InterruptedException {
    JsonNode transfer = remote.get(path(name));
    if (watch) {
      return show(transfer, true, remote);
    }
    remote.out.fields(transfer);
    return 0;
  }

  @Command(
      name = "update",
      description = "Change a transfer. A running transfer continues with the new settings.",
      footer = "  rolegate transfer update move --bandwidth 20M")
  void update(
      @Parameters(paramLabel = "NAME") String name,
      @Option(names = "--from", description = "The source.", paramLabel = FOLDER)
          @Nullable String from,
      @Option(names = "--to", description = "The destination.", paramLabel = FOLDER)
          @Nullable String to,
      @Option(
              names = "--account",
              paramLabel = "ACCOUNT",
              description = "The service account whose permissions the transfer uses.")
          @Nullable String account,
      @Mixin TransferOptions options,
      @Mixin AdminApiOptions remote) {
    ObjectNode changes =
        options.fields().setAll(JsonTrees.object("from", from, "to", to, "account", account));
    if (changes.isEmpty()) {
      throw Problem.invalid("name something to change: see `rolegate transfer update --help`");
    }
    remote.out.fields(
        remote.update(
            path(name),
            current -> current.<ObjectNode>deepCopy().retain(REQUIRED_FIELDS).setAll(changes)));
  }

  @Command(
      name = "stop",
      description =
          "Stop a transfer and its verification, and wait until it has stopped. `transfer start`"
              + " resumes it.",
      footer = "  rolegate transfer stop move")
  void stop(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote)
      throws InterruptedException {
    JsonNode transfer = remote.post(path(name) + "/stop");
    for (int polls = 1; transfer.path("state").asText().equals("stopping"); polls++) {
      if (polls == 30) {
        remote.out.note(
            "The transfer is waiting for a store's last responses. It will stop even if you"
                + " interrupt this command.");
      }
      Thread.sleep(100);
      transfer = remote.get(path(name));
    }
    show(transfer, false, remote);
  }

  @Command(
      name = "start",
      description = "Resume a stopped transfer, or run a finished one again.",
      footer = "  rolegate transfer start move --watch")
  int start(
      @Parameters(paramLabel = "NAME") String name,
      @Option(names = "--watch", description = WATCH) boolean watch,
      @Mixin AdminApiOptions remote)
      throws InterruptedException {
    return show(remote.post(path(name) + "/start"), watch, remote);
  }

  @Command(
      name = "delete",
      description = "Stop and delete a transfer. What it has copied stays.",
      footer = "  rolegate transfer delete move")
  void delete(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.delete(path(name), "Deleted the transfer " + name + ".");
  }

  @Command(
      name = "iterations",
      description =
          "List a transfer's iterations, and why the latest one did not copy some objects.",
      footer = "  rolegate transfer iterations move")
  void iterations(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    ArrayNode iterations = remote.list(path(name).substring("/v1/".length()) + "/iterations");
    remote.out.show(
        iterations,
        () -> {
          ArrayNode rows = iterations.deepCopy();
          rows.forEach(
              row ->
                  Stream.of("copied", "skipped", "failed", "deleted")
                      .forEach(
                          kind ->
                              ((ObjectNode) row).put(kind, TransferWatch.amount(row.path(kind)))));
          remote.out.table(
              rows, "number", "started_at", "ended_at", "copied", "skipped", "failed", "deleted");
          explain(iterations.path(0), remote);
        });
  }

  @Command(
      name = "verify",
      description =
          "Compare a transfer's source and destination, and list the differences. The exit code is"
              + " 1 unless they are equal.",
      footer = {"  rolegate transfer verify move", "  rolegate transfer verify move --bytes"})
  int verify(
      @Parameters(paramLabel = "NAME") String name,
      @Option(
              names = "--bytes",
              description = "Read every object on both sides, and compare metadata and tags too.")
          boolean bytes,
      @Mixin AdminApiOptions remote)
      throws InterruptedException {
    return new TransferVerification(remote, path(name)).run(bytes) ? 0 : 1;
  }

  private static int show(JsonNode started, boolean watch, AdminApiOptions remote)
      throws InterruptedException {
    TransferWatch watcher = new TransferWatch(remote, path(started.path("id").asText()));
    JsonNode transfer = watch ? watcher.untilItEnds() : started;
    String state = transfer.path("state").asText();
    remote.out.show(
        transfer,
        () -> {
          remote.out.line(
              "The transfer "
                  + transfer.path("name").asText()
                  + (state.equals("failed") ? " failed" : " is " + state)
                  + (transfer.hasNonNull("remark") ? ": " + transfer.path("remark").asText() : "")
                  + ".");
          JsonNode latest = watch ? watcher.latest() : JsonNodeFactory.instance.missingNode();
          if (!latest.isMissingNode()) {
            remote.out.line(
                "Iteration %d copied %s, skipped %s, and failed on %s."
                    .formatted(
                        latest.path("number").asLong(),
                        TransferWatch.amount(latest.path("copied")),
                        TransferWatch.amount(latest.path("skipped")),
                        TransferWatch.amount(latest.path("failed"))));
            if (latest.at("/deleted/objects").asLong() > 0) {
              remote.out.line("It deleted " + TransferWatch.amount(latest.path("deleted")) + ".");
            }
            explain(latest, remote);
            if (state.equals("done") && latest.at("/expected/objects").asLong() == 0) {
              remote.out.note(
                  "The account sees no object in "
                      + transfer.path("from").asText()
                      + ". A prefix is taken as a folder.");
            }
          }
        });
    return watch && state.equals("failed") ? 1 : 0;
  }

  private static void explain(JsonNode iteration, AdminApiOptions remote) {
    iteration
        .path("reasons")
        .properties()
        .forEach(
            reason ->
                remote.out.line(
                    "  " + reason.getValue().asLong() + " not copied: " + reason.getKey()));
    iteration
        .path("failures")
        .valueStream()
        .filter(failure -> failure.hasNonNull("key"))
        .forEach(
            failure ->
                remote.out.line(
                    "  failed: "
                        + failure.path("key").asText()
                        + ": "
                        + failure.path("reason").asText()));
  }

  private static String path(String name) {
    return AdminApiOptions.path("transfers", name.replaceFirst("^transfer/", ""));
  }
}
