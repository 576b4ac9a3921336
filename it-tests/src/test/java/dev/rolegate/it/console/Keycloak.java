package dev.rolegate.it.console;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * A real Keycloak with the realm of {@code keycloak-realm.json}, on loopback and in memory. Maven
 * unpacks it.
 */
final class Keycloak implements AutoCloseable {
  static final String PASSWORD = "a password";

  /** Its start takes about a minute of CPU, which it shares with other tests. */
  private static final Duration PATIENCE = Duration.ofMinutes(6);

  private final int port = Scratch.freePort();

  /** By name, so that to a browser it is another site than the console. */
  private final URI url = URI.create("http://localhost:" + port);

  private final Program program;
  private String token;

  /** Returns at once, so that other things can start meanwhile. */
  Keycloak() {
    Path distribution = Path.of(requireNonNull(System.getProperty("keycloak.home"), "run Maven"));
    Path home = Scratch.folder();
    Unchecked.run(
        () ->
            Files.copy(
                Scratch.PROJECT.resolve("it-tests/src/test/clients/keycloak-realm.json"),
                Files.createDirectories(home.resolve("data/import"))
                    .resolve("company-realm.json")));
    // As bin/kc.sh runs it, but with the build that it ships with: another would take as long
    // again.
    program =
        Program.start(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote",
                "-XX:MetaspaceSize=256m",
                "-Xms512m",
                "-Xmx512m",
                "-Dkc.config.built=true",
                "-Dkc.home.dir=" + home,
                "-Djava.util.logging.manager=org.jboss.logmanager.LogManager",
                "-Djava.util.concurrent.ForkJoinPool.common.threadFactory=io.quarkus.bootstrap.forkjoin.QuarkusForkJoinWorkerThreadFactory",
                "-Dpicocli.disable.closures=true",
                "-cp",
                distribution.resolve("lib/quarkus-run.jar").toString(),
                "io.quarkus.bootstrap.runner.QuarkusEntryPoint",
                "start",
                "--import-realm",
                "--http-enabled=true",
                "--http-host=127.0.0.1",
                "--http-port=" + port,
                "--hostname=" + url,
                "--cache=local",
                "--db-url=jdbc:h2:mem:keycloak;DB_CLOSE_DELAY=-1;NON_KEYWORDS=VALUE"),
            Map.of());
  }

  String issuer() {
    return url + "/realms/company";
  }

  void awaitStart() {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!program.out().contains("Listening on")) {
      assertThat(program.process().isAlive() && Instant.now().isBefore(deadline))
          .as("Keycloak is starting:%n%s%s", program.out(), program.err())
          .isTrue();
      Unchecked.run(() -> Thread.sleep(250));
    }
    token =
        json(new RawRequest(url, "POST", "/realms/company/protocol/openid-connect/token")
                .header("Content-Type", "application/x-www-form-urlencoded")
                .body("grant_type=client_credentials&client_id=tests&client_secret=tests")
                .send()
                .ok())
            .get("access_token")
            .asText();
  }

  void register(String redirectUri) {
    admin("PUT", "/clients/rolegate", "{'redirectUris': ['" + redirectUri + "']}");
  }

  /** Makes NAME@example.com, and gives their subject. */
  String newPerson(String name, String... groups) {
    String location =
        admin(
                "POST",
                "/users",
                """
                {'username': '%1$s', 'firstName': '%1$s', 'lastName': 'Example', 'enabled': true,
                 'email': '%1$s@example.com', 'emailVerified': true,
                 'credentials': [{'type': 'password', 'value': '%2$s'}]}
                """
                    .formatted(name, PASSWORD))
            .headers()
            .get("location");
    String subject = location.substring(location.lastIndexOf('/') + 1);
    List.of(groups).forEach(group -> join(subject, group));
    return subject;
  }

  void join(String subject, String group) {
    admin("PUT", membership(subject, group), "");
  }

  void leave(String subject, String group) {
    admin("DELETE", membership(subject, group), "");
  }

  private String membership(String subject, String group) {
    return "/users/%s/groups/%s"
        .formatted(subject, json(admin("GET", "/group-by-path/" + group, "")).get("id").asText());
  }

  private RawAnswer admin(String method, String path, String json) {
    return new RawRequest(url, method, "/admin/realms/company" + path)
        .header("Authorization", "Bearer " + token)
        .header("Content-Type", "application/json")
        .body(json.replace('\'', '"'))
        .send()
        .ok();
  }

  private static JsonNode json(RawAnswer answer) {
    return Unchecked.get(() -> new ObjectMapper().readTree(answer.bytes()));
  }

  @Override
  public void close() {
    program.process().destroyForcibly();
    program.finish();
  }
}
