package dev.rolegate.it.replicas;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One state, through a rotation, a move to PostgreSQL, a backup and a restore. */
class UpkeepIT {
  private static Gateway.Builder on(Path data) {
    return Gateway.builder().dataDir(data);
  }

  @Test
  void aRestoreHidesABucketThatWasMadeAgainSinceTheBackup() {
    Supplier<Gateway.Builder> builder =
        () ->
            Gateway.builder()
                .backend(Cluster.SITE.storeUrl(), Cluster.SITE.storeKey())
                .variable("ROLEGATE_MASTER_KEY", Cluster.MASTER_KEY);
    Path backup = Scratch.folder().resolve("backup");
    Path data = Scratch.folder();
    try (Gateway first = builder.get().start()) {
      String kept = "/" + first.admin().newBucket();
      String reused = "/" + first.admin().newBucket();
      first.cli("database", "backup", backup.toString()).ok();
      Stream.of("DELETE", "PUT").forEach(method -> first.raw(method, reused).send().ok());
      Program.rolegate(
              Map.of(), "database", "restore", backup.toString(), "--data-dir", data.toString())
          .ok();
      try (Gateway restored = builder.get().dataDir(data).start().withAdminKey(first.adminKey())) {
        assertThat(Stream.of(kept, reused).map(path -> restored.raw("GET", path).send().outcome()))
            .containsExactly("200", "404 NoSuchBucket");
      }
    }
  }

  @Test
  void everythingOutlivesEachStep() throws IOException {
    Gateway first = Gateway.builder().start();
    Path data = first.dataDir();
    String bucket = first.admin().newBucket();
    Key team = first.admin().keyByRule(bucket, "storage.object-editor", "team/*");
    String id =
        first.raw("POST", "/" + bucket + "/team/k?uploads").key(team).send().all("UploadId").get(0);
    String doomed = first.admin().newBucket();
    first.admin().post("/v1/buckets/" + doomed + "/delete", "{'ttl_seconds': 3600}").ok();
    JsonNode model = first.admin().get("/v1/export").ok();
    List<JsonNode> events = first.admin().events("action=bucket");
    Consumer<Gateway> assertWhole =
        gateway -> {
          assertThat(gateway.admin().get("/v1/export").ok()).isEqualTo(model);
          assertThat(gateway.admin().events("action=bucket")).isNotEmpty().isEqualTo(events);
          gateway.raw("GET", "/" + bucket + "/team/k?uploadId=" + id).key(team).send().ok();
          gateway.admin().newKey("service-account/default/admin");
        };
    assertThat(first.cli("master-key", "rotate").err()).contains("in use");
    first.close();

    String oldKey = Files.readString(data.resolve("master.key"));
    assertThat(first.cli("master-key", "rotate").ok()).contains("Sealed 2 keys", "master.key");
    assertThat(on(data).variable("ROLEGATE_MASTER_KEY", oldKey).failure())
        .contains("the master key is not the one");

    Path backup = Scratch.folder().resolve("backup");
    try (Postgres postgres = new Postgres()) {
      String url = postgres.newDatabase();
      first.cli("database", "move", "--to", url).ok();
      assertThat(on(data).failure()).contains("has moved to PostgreSQL");
      try (Gateway moved = on(data).with("--database", url).start()) {
        assertWhole.accept(moved);
        moved.cli("database", "backup", backup.toString(), "--database", url).ok();
        moved
            .as(Key.of(moved.cli("recover", "--database", url, "-o", "json").json()))
            .get("/v1/whoami")
            .ok();
      }
      assertThat(first.cli("database", "backup", backup.toString(), "--database", url).err())
          .contains("exists");
      assertThat(first.cli("database", "restore", backup.toString(), "--database", url).err())
          .contains("not empty");
    }
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(backup)))
        .isEqualTo("rw-------");

    Files.delete(data.resolve("rolegate.db.moved"));
    assertThat(first.cli("database", "restore", data.resolve("admin.env").toString()).err())
        .contains("cannot open the backup");
    assertThat(first.cli("database", "restore", backup.toString()).err())
        .contains("1 deleted buckets is on hold");
    try (Gateway restored = on(data).start().withAdminKey(first.adminKey())) {
      assertWhole.accept(restored);
      assertThat(restored.admin().event("action=database.restore").at("/after/purges_on_hold"))
          .map(JsonNode::asText)
          .containsExactly(doomed);
      assertThat(
              Instant.parse(
                  restored.admin().get("/v1/buckets/" + doomed).ok().get("purge_at").asText()))
          .isAfter(Instant.now().plus(Duration.ofDays(6000)));
    }
  }
}
