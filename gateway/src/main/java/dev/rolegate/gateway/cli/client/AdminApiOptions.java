package dev.rolegate.gateway.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/**
 * The options of every client command: how to reach the admin API, and how to show its responses.
 */
public final class AdminApiOptions extends DataFolderOptions {
  @Mixin public final Terminal out = new Terminal();

  private @Nullable AdminClient client;

  /** A route's path with the id or name in its place. */
  public static String path(String collection, String id) {
    return "/v1/" + collection + "/" + PercentCoding.encode(id);
  }

  /**
   * Turns {@code ml/ingest} and {@code alice} into full names, as the commands that create them
   * take those.
   */
  public static String account(String name) {
    if (name.startsWith("user/") || name.chars().filter(c -> c == '/').count() > 1) {
      return name;
    }
    return (name.contains("/") ? Kind.SERVICE_ACCOUNT : Kind.USER).qualify(name);
  }

  public JsonNode get(String path) {
    return client().call("GET", path, Map.of(), null);
  }

  /** The items of every page. */
  public ArrayNode list(String collection, @Nullable Object... filters) {
    return first(Integer.MAX_VALUE, collection, filters);
  }

  /** At most this many items. */
  public ArrayNode first(int most, String collection, @Nullable Object... filters) {
    Map<String, String> parameters = new HashMap<>();
    JsonTrees.object(filters)
        .properties()
        .forEach(filter -> parameters.put(filter.getKey(), filter.getValue().asText()));
    ArrayNode items = JsonNodeFactory.instance.arrayNode();
    while (true) {
      parameters.put("limit", Integer.toString(Math.min(1000, most - items.size())));
      JsonNode page = client().call("GET", "/v1/" + collection, parameters, null);
      page.path("items").forEach(items::add);
      if (!page.hasNonNull("next_page_token") || items.size() >= most) {
        return items;
      }
      parameters.put("page_token", page.path("next_page_token").asText());
    }
  }

  public JsonNode post(String path, @Nullable Object... fields) {
    return client().call("POST", path, Map.of(), JsonTrees.object(fields));
  }

  /**
   * Reads the entity, and writes back the edited fields on the condition that its version has not
   * changed.
   */
  public JsonNode update(String path, Function<JsonNode, ObjectNode> edit) {
    JsonNode current = get(path);
    return client()
        .call("PUT", path, Map.of(), edit.apply(current).set("version", current.path("version")));
  }

  public JsonNode put(String path, @Nullable Object... fields) {
    return client().call("PUT", path, Map.of(), JsonTrees.object(fields));
  }

  public void delete(String path, String confirmation) {
    out.say(client().call("DELETE", path, Map.of(), null), confirmation);
  }

  public AdminClient client() {
    if (client == null) {
      client = connect();
    }
    return client;
  }

  private AdminClient connect() {
    return login().map(login -> login.requireCurrent().client()).orElseGet(this::connectByKey);
  }

  /** The login counts unless the environment or an option names a key or another gateway. */
  private Optional<LoginFile> login() {
    boolean namesAFolder =
        Stream.of("ROLEGATE_DATA_DIR", "ROLEGATE_CONFIG")
            .anyMatch(name -> LoginFile.variable(name).isPresent());
    String url =
        (namesAFolder
                ? variable(AdminEnv.ADMIN_URL).orElse("")
                : System.getenv().getOrDefault(AdminEnv.ADMIN_URL, ""))
            .replaceFirst("/$", "");
    return hasKeyInEnvironment() || dataDir != null || config != null
        ? Optional.empty()
        : LoginFile.read().filter(login -> url.isBlank() || url.equals(login.url()));
  }

  public static boolean hasKeyInEnvironment() {
    return !System.getenv().getOrDefault(AdminEnv.ACCESS_KEY_ID, "").isBlank();
  }

  private AdminClient connectByKey() {
    String own = adminEnv().read().get(AdminEnv.ADMIN_URL);
    String url = variable(AdminEnv.ADMIN_URL).orElse("http://127.0.0.1:9001");
    if ((dataDir != null || config != null) && own != null && !own.equals(url)) {
      throw Problem.invalid(
          "ROLEGATE_URL names "
              + url
              + ", and that data folder's gateway is at "
              + own
              + ": source its admin.env, or leave out --data-dir and --config");
    }
    // A key id and its secret come from one place.
    boolean fromEnvironment = hasKeyInEnvironment();
    Map<String, String> variables = fromEnvironment ? System.getenv() : adminEnv().read();
    String accessKeyId = variables.get(AdminEnv.ACCESS_KEY_ID);
    String secret = variables.get(AdminEnv.SECRET_ACCESS_KEY);
    if (accessKeyId == null || secret == null) {
      throw new Problem(
          Problem.Type.UNAUTHENTICATED,
          "no key: run `rolegate login URL`, set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or"
              + " create "
              + adminEnv().file()
              + " with the first `rolegate serve` or with `rolegate recover`");
    }
    String token = variables.getOrDefault(AdminEnv.SESSION_TOKEN, "").strip();
    return new AdminClient(
        url,
        new Credentials(
            accessKeyId.strip(),
            new Secret(secret.strip()),
            token.matches("[!-~]+") ? new Secret(token) : null),
        fromEnvironment ? AdminEnv.ACCESS_KEY_ID : adminEnv().file().toString(),
        ca(url));
  }

  /** The data folder's certificate says nothing of a gateway elsewhere. */
  public @Nullable Path ca(String url) {
    String file = System.getenv().getOrDefault(AdminEnv.ADMIN_CA, "");
    if (file.isBlank()
        && url.startsWith("https:")
        && url.equals(adminEnv().read().get(AdminEnv.ADMIN_URL))) {
      file = adminEnv().read().getOrDefault(AdminEnv.ADMIN_CA, "");
    }
    return file.isBlank() ? null : Path.of(file);
  }
}
