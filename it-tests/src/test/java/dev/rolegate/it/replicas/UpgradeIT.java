package dev.rolegate.it.replicas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sql;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A gateway that meets state newer than itself stops serving. */
class UpgradeIT {
  private static final String NEWER = "a newer version of Rolegate";
  private static final String LATER_MIGRATION =
      "INSERT INTO flyway_schema_history (installed_rank, version, description, type, script,"
          + " installed_by, execution_time, success) VALUES (999, '999', 'x', 'SQL', 'x', '', 0,"
          + " TRUE)";
  private static final Map<String, String> MASTER_KEY =
      Map.of("ROLEGATE_MASTER_KEY", Cluster.MASTER_KEY);

  private static Postgres postgres;

  @BeforeAll
  static void start() {
    postgres = new Postgres();
  }

  @AfterAll
  static void stop() {
    postgres.close();
  }

  /** It would serve a stale state for longer than any test waits. */
  private static Cluster oneReplica(Path jar) {
    return new Cluster(postgres, 1, builder -> builder.jar(jar).with("--max-staleness", "1h"));
  }

  private static void assertStops(Gateway gateway, String bucket) {
    Unchecked.await("the stop", () -> gateway.unsigned("/readyz").status() == 503);
    Cluster.SITE.assertUnchanged(
        bucket,
        () ->
            assertThat(
                    Stream.of(
                        gateway.raw("PUT", "/" + bucket + "/k").body("content"),
                        gateway.raw("GET", "/" + bucket).presigned(60),
                        gateway.raw("DELETE", "/" + bucket),
                        new RawRequest(gateway.url(), "GET", "/" + bucket + "/k"),
                        new RawRequest(gateway.adminUrl(), "POST", "/console/session")
                            .unsignedHeader("x-rolegate-console", "new")
                            .body("{\"link\": \"any\"}")))
                .map(request -> request.send().status())
                .containsOnly(503));
    assertThat(gateway.admin().get("/v1/whoami").status()).isEqualTo(503);
    assertThat(gateway.admin().post("/v1/projects", "{'name': 'p'}").status()).isEqualTo(503);
    Unchecked.await("the jobs' end", () -> gateway.metric("runs_jobs") == 0);
    gateway.unsigned("/healthz").ok();
  }

  @Test
  void aLaterMigrationStopsTheGatewayAndEveryCommand() {
    try (Cluster cluster = oneReplica(Program.JAR)) {
      Gateway gateway = cluster.leader();
      String bucket = gateway.admin().newBucket();
      Path backup = Scratch.folder().resolve("backup");
      gateway.cli("database", "backup", backup.toString(), "--database", cluster.url).ok();

      Sql.run(cluster.url, LATER_MIGRATION);

      assertStops(gateway, bucket);
      assertThat(gateway.unsigned("/readyz").body()).contains(NEWER);
      assertThat(gateway.log()).containsOnlyOnce("has stopped serving: " + NEWER);
      List<String> revision = Sql.column(cluster.url, "SELECT stamp FROM revision");
      assertThat(cluster.builder().failure()).contains(NEWER);
      Path refused = backup.resolveSibling("refused");
      assertThat(
              Stream.of(
                  List.of("recover"),
                  List.of("master-key", "rotate"),
                  List.of("database", "backup", refused.toString())))
          .map(words -> Stream.concat(words.stream(), Stream.of("--database", cluster.url)))
          .map(words -> gateway.cli(MASTER_KEY, words.toArray(String[]::new)).err())
          .allMatch(error -> error.contains(NEWER));
      assertThat(refused).doesNotExist();
      assertThat(Sql.column(cluster.url, "SELECT stamp FROM revision")).isEqualTo(revision);

      Sql.run("jdbc:sqlite:" + backup, LATER_MIGRATION);
      Path data = Scratch.folder();
      assertThat(
              Program.rolegate(
                      Map.of("ROLEGATE_DATA_DIR", data.toString()),
                      "database",
                      "restore",
                      backup.toString())
                  .err())
          .contains("cannot open the backup", NEWER);
      assertThat(data.resolve("rolegate.db")).doesNotExist();
    }
  }

  @Test
  void anUnknownFieldOfARuleStopsItUntilTheFieldIsGone() {
    try (Cluster cluster = oneReplica(Program.JAR)) {
      Gateway gateway = cluster.leader();
      String bucket = gateway.admin().newBucket();
      Key key = gateway.admin().keyByRule(bucket, "storage.object-editor", "*");
      String replace = "UPDATE buckets SET policy = replace(policy, '%s', '%s');";

      Sql.run(
          cluster.url,
          replace.formatted("{", "{\"unless\":1,") + "UPDATE revision SET stamp = 'newer'");

      assertStops(gateway, bucket);
      assertThat(cluster.builder().failure()).contains(NEWER, "\"unless\"");
      assertThat(Sql.column(cluster.url, "SELECT name FROM leases")).isEmpty();

      Sql.run(
          cluster.url,
          replace.formatted("\"unless\":1,", "")
              + "INSERT INTO leases VALUES ('of a dead replica', 'gone', 0)");
      Unchecked.await("the return", () -> gateway.unsigned("/readyz").status() == 200);
      gateway.raw("PUT", "/" + bucket + "/k").key(key).body("content").send().ok();
      Unchecked.await(
          "the jobs, which tidy expired leases away",
          () ->
              Sql.column(cluster.url, "SELECT name FROM leases")
                  .equals(List.of("the background jobs")));
    }
  }

  private static List<String> addUsersUntilRefused(Gateway gateway) {
    return Stream.generate(Scratch::name)
        .takeWhile(
            name -> gateway.admin().post("/v1/users", "{'name': '" + name + "'}").status() < 300)
        .toList();
  }

  @Test
  void aRunningReleaseStopsWhenTodaysBuildStartsAndItsBackupLeadsBack() {
    String released = System.getenv("RELEASED_JAR");
    assumeTrue(released != null, "RELEASED_JAR names no jar of an earlier release");
    Path jar = Path.of(released);
    try (Cluster cluster = oneReplica(jar)) {
      Gateway old = cluster.leader();
      String bucket = old.admin().newBucket();
      String backup = Scratch.folder().resolve("backup").toString();
      old.cli("database", "backup", backup, "--database", cluster.url).ok();
      assertThat(old.cli(MASTER_KEY, "recover", "--database", cluster.url).err())
          .contains("a gateway of an earlier version is using the database");
      CompletableFuture<List<String>> acknowledged =
          CompletableFuture.supplyAsync(() -> addUsersUntilRefused(old));

      Gateway today = cluster.add(cluster.builder().jar(Program.JAR));

      assertThat(acknowledged.join()).isNotEmpty();
      assertThat(Sql.column(cluster.url, "SELECT name FROM users"))
          .containsExactlyInAnyOrderElementsOf(acknowledged.join());
      assertThat(old.unsigned("/readyz").status()).isEqualTo(503);
      assertThat(old.metric("runs_jobs")).isZero();
      today.admin().newBucket();
      assertStops(old, bucket);
      today.raw("PUT", "/" + bucket + "/k").body("content").send().ok();
      assertThat(cluster.leader()).isSameAs(today);
      assertThat(cluster.builder().failure()).contains(NEWER);

      Path data = Scratch.folder();
      List<String> restore = List.of("database", "restore", backup, "--data-dir", data.toString());
      Program.start(Program.rolegate(jar, List.of(), restore), Map.of()).finish().ok();
      Gateway back =
          cluster.add(
              Gateway.builder()
                  .jar(jar)
                  .dataDir(data)
                  .backend(Cluster.SITE.storeUrl(), Cluster.SITE.storeKey())
                  .variable("ROLEGATE_MASTER_KEY", Cluster.MASTER_KEY));
      assertThat(back.raw("GET", "/" + bucket + "/k").send().body()).isEqualTo("content");
    }
  }
}
