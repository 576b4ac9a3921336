package dev.rolegate.gateway.cli.storage;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Prompts;
import dev.rolegate.gateway.cli.terminal.TimeArguments;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "bucket",
    description = "Manage buckets and their policies.",
    footer = "  rolegate bucket create datasets --project ml",
    subcommands = PolicyCommand.class)
public final class BucketCommand {
  private static final int POLL_MILLIS = 250;

  @Command(
      name = "list",
      description = "List buckets, including deleted ones.",
      footer = "  rolegate bucket list --project ml")
  void list(
      @Option(
              names = "--project",
              paramLabel = "PROJECT",
              description = "List only this project's buckets.")
          @Nullable String project,
      @Mixin AdminApiOptions remote) {
    remote.out.table(
        remote.list("buckets", "project", project),
        "name",
        "project",
        "store",
        "state",
        "created_at",
        "purge_at");
  }

  @Command(
      name = "create",
      description = "Create a bucket.",
      footer = "  rolegate bucket create datasets --project ml")
  void create(
      @Parameters(paramLabel = "NAME") String name,
      @Option(
              names = "--project",
              paramLabel = "PROJECT",
              description = "The project to put it in. Default: your key's project.")
          @Nullable String project,
      @Option(
              names = "--store",
              paramLabel = "STORE",
              description = "The store to create it on. Default: the default store.")
          @Nullable String store,
      @Option(names = "--object-lock", description = "Enable S3 Object Lock on the bucket.")
          boolean objectLock,
      @Mixin AdminApiOptions remote) {
    JsonNode bucket =
        remote.post(
            "/v1/buckets",
            "name",
            name,
            "project",
            project,
            "store",
            store,
            "object_lock",
            objectLock);
    remote.out.say(
        bucket, "Created bucket/" + name + " in " + bucket.path("project").asText() + ".");
  }

  @Command(
      name = "delete",
      description = "Delete a bucket, even if it has objects. It is hidden now and purged later.",
      footer = "  rolegate bucket delete datasets --ttl 30d")
  void delete(
      @Parameters(paramLabel = "NAME") String name,
      @Option(
              names = "--ttl",
              paramLabel = "DURATION",
              description =
                  "How long the bucket can be undeleted. Default: 7d. A shorter time needs"
                      + " storage.buckets.purge.")
          @Nullable String ttl,
      @Mixin AdminApiOptions remote) {
    JsonNode bucket =
        remote.post(path(name) + "/delete", "ttl_seconds", TimeArguments.seconds(ttl));
    remote.out.say(
        bucket,
        "Deleted bucket/"
            + bucket.path("name").asText()
            + ". It is purged at "
            + bucket.path("purge_at").asText()
            + "; until then, whoever has storage.buckets.undelete can bring it back.");
  }

  @Command(
      name = "undelete",
      description =
          "Bring a deleted bucket back, with its objects, permits and policy. If the store is"
              + " blocking the bucket's purge, this cancels the purge and restores what is left.",
      footer = "  rolegate bucket undelete datasets")
  void undelete(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    JsonNode bucket = remote.post(path(name) + "/undelete");
    remote.out.say(bucket, "bucket/" + bucket.path("name").asText() + " is back.");
  }

  @Command(
      name = "purge",
      description =
          "Destroy a bucket now, with every object, version and open upload. The purge continues if"
              + " you interrupt the command.",
      footer = "  rolegate bucket purge datasets --yes")
  void purge(
      @Parameters(paramLabel = "NAME") String name,
      @Option(
              names = {"-y", "--yes"},
              description =
                  "Do not ask for confirmation. Without a terminal, the command never asks.")
          boolean yes,
      @Mixin AdminApiOptions remote)
      throws InterruptedException {
    if (!yes
        && !Prompts.confirms(
            "This permanently destroys everything in the bucket. Type its name to go on: ", name)) {
      throw Problem.invalid("that is not the bucket's name, so nothing was purged");
    }
    JsonNode bucket = remote.post(path(name) + "/purge");
    String shown = "";
    for (JsonNode now = bucket; !now.isMissingNode(); now = stillThere(bucket, remote)) {
      JsonNode purged = now.path("purged");
      if (!now.path("state").asText().equals("purging")) {
        throw Problem.conflict("the purge was called off, and what was left is still there");
      } else if (purged.hasNonNull("obstacle")) {
        throw Problem.unavailable(
            "the purge is held up, and the gateway will keep trying: "
                + purged.path("obstacle").asText()
                + "; `rolegate bucket undelete "
                + now.path("name").asText()
                + "` calls it off");
      }
      String progress =
          "Purging: "
              + purged.path("objects").asLong()
              + " objects and "
              + purged.path("uploads").asLong()
              + " uploads removed";
      if (!progress.equals(shown)) {
        remote.out.note(progress);
        shown = progress;
      }
      Thread.sleep(POLL_MILLIS);
    }
    remote.out.say(
        JsonTrees.object("id", bucket.path("id"), "name", bucket.path("name"), "state", "purged"),
        "Purged bucket/" + bucket.path("name").asText() + ".");
  }

  @Command(
      name = "adopt",
      description =
          "Add buckets that already exist in a store to the gateway. Only operators may do this.",
      footer = {
        "  rolegate bucket adopt datasets logs --project ml",
        "  rolegate bucket adopt --all"
      })
  void adopt(
      @Parameters(
              paramLabel = "NAME",
              arity = "0..*",
              description = "The buckets' names in the store.")
          @Nullable List<String> names,
      @Option(
              names = "--all",
              description = "Adopt every bucket of the store that the gateway does not have yet.")
          boolean all,
      @Option(
              names = "--project",
              paramLabel = "PROJECT",
              description = "The project to put it in. Default: your key's project.")
          @Nullable String project,
      @Option(
              names = "--tenant",
              paramLabel = "TENANT",
              description = "The tenant that gets the buckets. Default: your own.")
          @Nullable String tenant,
      @Option(
              names = "--store",
              paramLabel = "STORE",
              description = "The store that has them. Default: the default store.")
          @Nullable String store,
      @Mixin AdminApiOptions remote) {
    ArrayNode named = JsonNodeFactory.instance.arrayNode();
    requireNonNullElse(names, List.<String>of()).forEach(named::add);
    if (named.isEmpty() != all) {
      throw Problem.invalid("name the buckets to adopt, or pass --all");
    }
    JsonNode answer =
        remote.post(
            "/v1/adopt",
            "names",
            named,
            "all",
            all,
            "project",
            project,
            "tenant",
            tenant,
            "store",
            store);
    remote.out.show(
        answer,
        () -> {
          answer.path("adopted").forEach(name -> remote.out.line("Adopted " + name.asText() + "."));
          answer
              .path("skipped")
              .properties()
              .forEach(
                  skip ->
                      remote.out.line(
                          "Skipped " + skip.getKey() + ": " + skip.getValue().asText() + "."));
          if (answer.path("adopted").isEmpty() && answer.path("skipped").isEmpty()) {
            remote.out.line("The store has no buckets.");
          }
        });
  }

  @Command(
      name = "swap",
      description =
          "Exchange the objects of two buckets, in one step. Each keeps its name, permits and"
              + " policy.",
      footer = "  rolegate bucket swap datasets datasets-new")
  void swap(
      @Parameters(paramLabel = "NAME") String name,
      @Parameters(paramLabel = "OTHER") String other,
      @Mixin AdminApiOptions remote) {
    JsonNode bucket = remote.post(path(name) + "/swap", "bucket", other);
    remote.out.say(
        bucket,
        "bucket/"
            + bucket.path("name").asText()
            + " is now the bucket "
            + bucket.path("name_in_store").asText()
            + " on the store "
            + bucket.path("store").asText()
            + ", and "
            + Kind.BUCKET.qualify(other)
            + " has the objects that it had before.");
  }

  static String path(String name) {
    return AdminApiOptions.path("buckets", name);
  }

  /**
   * A purged bucket's permits are removed with it. A caller who had only those then gets a refusal
   * instead of "not found".
   */
  private static JsonNode stillThere(JsonNode bucket, AdminApiOptions remote) {
    try {
      return remote.get(path(bucket.path("id").asText()));
    } catch (Problem problem) {
      if (problem.type() == Problem.Type.NOT_FOUND || problem.type() == Problem.Type.FORBIDDEN) {
        return JsonNodeFactory.instance.missingNode();
      }
      throw problem;
    }
  }
}
