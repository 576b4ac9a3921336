package dev.rolegate.gateway.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.cli.terminal.TimeArguments;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.BucketFolder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "audit",
    description = "Read and export the audit log of changes, refusals and requests.",
    footer = "  rolegate audit list --outcome refused --since 1h")
public final class AuditCommand {
  private static final int POLL_MILLIS = 500;
  private static final int FOLLOWED_AT_ONCE = 1000;

  /** The span of time that events are wanted from. */
  static final class Period {
    @Option(
        names = "--since",
        paramLabel = "TIME",
        description =
            "Only events since this time: a duration ago such as 2h, a date, or a time such as"
                + " 2030-01-31T12:00:00Z.")
    @Nullable String since;

    @Option(
        names = "--until",
        paramLabel = "TIME",
        description = "Only events before this time, in the same format as --since.")
    @Nullable String until;
  }

  /** What events must match. */
  static final class Filters {
    @Mixin final Period period = new Period();

    @Option(
        names = "--account",
        paramLabel = "ACCOUNT",
        description =
            "Only events by this account, or by anonymous, unverified, outsider or system.")
    @Nullable String account;

    @Option(
        names = "--resource",
        paramLabel = "RESOURCE",
        description = "Only events on this resource, such as bucket/datasets.")
    @Nullable String resource;

    @Option(
        names = "--key",
        paramLabel = "PREFIX",
        description = "Only events whose object key starts with this prefix.")
    @Nullable String key;

    @Option(
        names = "--action",
        paramLabel = "ACTION",
        description =
            "Only this action, such as s3.PutObject or permit.create. Its first word alone, such as"
                + " s3, matches all actions of that kind.")
    @Nullable String action;

    @Option(
        names = "--outcome",
        paramLabel = "allowed|refused|failed",
        description = "Only events with this outcome.")
    @Nullable String outcome;

    @Option(names = "--request-id", paramLabel = "ID", description = "Only events of this request.")
    @Nullable String requestId;

    ArrayNode find(AdminApiOptions remote, int most, @Nullable String after) {
      String who =
          account == null || account.matches("anonymous|unverified|outsider|system")
              ? account
              : AdminApiOptions.account(account);
      return remote.first(
          most,
          "audit-events",
          "after",
          after,
          "since",
          TimeArguments.past(period.since),
          "until",
          TimeArguments.past(period.until),
          "account",
          who,
          "resource",
          qualified(resource),
          "key",
          key,
          "action",
          action,
          "outcome",
          outcome,
          "request_id",
          requestId);
    }
  }

  @Command(
      name = "list",
      description =
          "Show the latest events, oldest first. JSON output is a list of CloudEvents, or one"
              + " CloudEvent per line with --follow.",
      footer = {
        "  rolegate audit list --resource bucket/datasets --since 1d",
        "  rolegate audit list --outcome refused --follow"
      })
  void list(
      @Mixin Filters filters,
      @Option(
              names = {"-n", "--limit"},
              paramLabel = "N",
              defaultValue = "50",
              description = "How many events to show. Default: 50.")
          int limit,
      @Option(
              names = {"-f", "--follow"},
              description = "Keep running, and print new events as they arrive.")
          boolean follow,
      @Mixin AdminApiOptions remote)
      throws InterruptedException {
    if (limit < 1) {
      throw Problem.invalid("--limit must be at least 1");
    }
    List<JsonNode> latest =
        new ArrayList<>(filters.find(remote, limit, null).valueStream().toList());
    Collections.reverse(latest);
    if (!follow) {
      ArrayNode events = JsonNodeFactory.instance.arrayNode().addAll(latest);
      remote.out.show(
          events,
          () ->
              remote.out.table(
                  JsonNodeFactory.instance
                      .arrayNode()
                      .addAll(latest.stream().map(AuditCommand::row).toList()),
                  "time",
                  "outcome",
                  "action",
                  "account",
                  "resource",
                  "detail"));
      return;
    }
    latest.forEach(event -> print(event, remote));
    String after = latest.isEmpty() ? "0" : latest.get(latest.size() - 1).path("sequence").asText();
    while (!System.out.checkError()) {
      after = follow(filters, remote, after);
    }
  }

  @Command(
      name = "mode",
      description = "Show or set which allowed requests to a bucket are recorded.",
      footer = {"  rolegate audit mode datasets", "  rolegate audit mode datasets writes"})
  void mode(
      @Parameters(paramLabel = "BUCKET") String bucket,
      @Parameters(paramLabel = "none|writes|all", arity = "0..1") @Nullable String mode,
      @Mixin AdminApiOptions remote) {
    String path = AdminApiOptions.path("buckets", bucket) + "/audit";
    JsonNode answer =
        mode == null
            ? remote.get(path)
            : remote.update(path, current -> JsonTrees.object("mode", mode));
    remote.out.say(
        answer,
        "The audit mode of "
            + Kind.BUCKET.qualify(bucket)
            + " is "
            + answer.path("mode").asText()
            + ".");
  }

  @Command(
      name = "export",
      description =
          "Write events to a bucket as JSON Lines. The export continues if you interrupt the"
              + " command.",
      footer = "  rolegate audit export --to archive/audit --since 30d")
  void export(
      @Option(
              names = "--to",
              paramLabel = "BUCKET[/PREFIX]",
              required = true,
              description = "Where to write the events. You must be allowed to upload there.")
          String to,
      @Option(
              names = "--resource",
              paramLabel = "RESOURCE",
              description =
                  "Export only the events of this project or bucket. Default: the whole tenant.")
          @Nullable String resource,
      @Mixin Period period,
      @Mixin AdminApiOptions remote)
      throws InterruptedException {
    BucketFolder place = BucketFolder.parse(to);
    JsonNode export =
        remote.post(
            "/v1/audit-exports",
            "bucket",
            place.bucket(),
            "prefix",
            place.prefix(),
            "resource",
            qualified(resource),
            "since",
            TimeArguments.past(period.since),
            "until",
            TimeArguments.past(period.until));
    while (export.path("state").asText().equals("running")) {
      Thread.sleep(POLL_MILLIS);
      export = remote.get(AdminApiOptions.path("audit-exports", export.path("id").asText()));
    }
    if (export.hasNonNull("error")) {
      throw new Problem(Problem.Type.FAILED, "the export failed: " + export.path("error").asText());
    }
    remote.out.say(
        export,
        "Wrote "
            + export.path("events").asLong()
            + " events to s3://"
            + export.path("bucket").asText()
            + "/"
            + export.path("prefix").asText());
  }

  @Command(name = "exports", description = "List the exports.", footer = "  rolegate audit exports")
  void exports(@Mixin AdminApiOptions remote) {
    remote.out.table(
        remote.list("audit-exports"), "created_at", "state", "events", "bucket", "prefix", "error");
  }

  /** A bare name is a bucket's. */
  private static @Nullable String qualified(@Nullable String resource) {
    return resource == null || resource.contains("/") || resource.equals("tenant")
        ? resource
        : "bucket/" + resource;
  }

  /**
   * Prints the new events, and returns the sequence number to continue from. It keeps following
   * while the gateway restarts.
   */
  private static String follow(Filters filters, AdminApiOptions remote, String after)
      throws InterruptedException {
    try {
      // Read this first, so that non-matching events up to this number are not searched again.
      String newest = remote.first(1, "audit-events").path(0).path("sequence").asText(after);
      ArrayNode events = filters.find(remote, FOLLOWED_AT_ONCE, after);
      events.forEach(event -> print(event, remote));
      String last = events.path(events.size() - 1).path("sequence").asText(after);
      Thread.sleep(events.isEmpty() ? POLL_MILLIS : 0);
      return events.size() < FOLLOWED_AT_ONCE && newest.compareTo(last) > 0 ? newest : last;
    } catch (Problem problem) {
      if (problem.type() != Problem.Type.UNAVAILABLE) {
        throw problem;
      }
      remote.out.note("rolegate: " + problem.getMessage());
      Thread.sleep(10L * POLL_MILLIS);
      return after;
    }
  }

  private static void print(JsonNode event, AdminApiOptions remote) {
    if (remote.out.form == Terminal.Form.JSON) {
      remote.out.text(JsonTrees.write(event, false) + "\n");
    } else {
      remote.out.line(
          row(event).valueStream().map(JsonNode::asText).collect(Collectors.joining("  ")).strip());
    }
  }

  private static ObjectNode row(JsonNode event) {
    JsonNode data = event.path("data");
    return JsonTrees.object(
        "time",
        event.path("time"),
        "outcome",
        data.path("outcome"),
        "action",
        data.path("action"),
        "account",
        data.path("account"),
        "resource",
        data.path("resource"),
        "detail",
        detail(data));
  }

  private static String detail(JsonNode data) {
    if (!data.has("before")) {
      return Stream.of("route", "key", "reason")
          .filter(data::has)
          .map(field -> data.path(field).asText())
          .collect(Collectors.joining(": "));
    }
    JsonNode before = data.path("before");
    JsonNode after = data.path("after");
    JsonNode shown = after.isNull() ? before : after;
    Stream<String> fields =
        before.isNull() || after.isNull()
            ? Stream.of("access_key_id", "from", "to", "account", "role", "group")
                .filter(shown::has)
            : Stream.of(before, after)
                .flatMap(side -> side.properties().stream())
                .map(Map.Entry::getKey)
                .distinct()
                .filter(field -> !before.path(field).equals(after.path(field)));
    return fields
        .map(
            field ->
                field
                    + (field.matches("policy|cors") ? "" : " " + shown.path(field).asText("none")))
        .collect(Collectors.joining(", "));
  }
}
