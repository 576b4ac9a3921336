package dev.rolegate.it.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Amazon moves a bucket's creation date when its settings change. */
class MovingDatesIT {
  private static final Instant LONG_AGO = Instant.parse("2020-01-01T00:00:00Z");

  private final ScriptedStore store = new ScriptedStore();
  private final StoreModel model = new StoreModel();

  @AfterEach
  void stop() throws IOException {
    store.close();
  }

  private Gateway.Builder builder() {
    store.play(model);
    return Gateway.builder()
        .backend(store.url(), ScriptedStore.KEY)
        .variable("ROLEGATE_MASTER_KEY", Base64.getEncoder().encodeToString(Scratch.bytes(32)));
  }

  @Test
  void aRestoreKeepsABucketThatHoldsSomethingOlderThanTheBackup() {
    List<String> names = List.of("objects", "markers", "uploads", "namesake", "empty-namesake");
    Path backup = Scratch.folder().resolve("backup");
    Path data = Scratch.folder();
    try (Gateway first = builder().start()) {
      names.forEach(name -> first.raw("PUT", "/" + name).send().ok());
      first.cli("database", "backup", backup.toString()).ok();
      model.buckets.values().forEach(held -> held.createdAt = Instant.now().plusSeconds(60));
      model.add("objects").put("a").put("b").put("c").add("Version", "old", LONG_AGO);
      model.add("markers").add("DeleteMarker", "old", LONG_AGO);
      model.add("uploads").add("Upload", "old", LONG_AGO);
      // Its own date has moved too, so its object is older than that.
      model.add("namesake").put("theirs");
      Program.rolegate(
              Map.of(), "database", "restore", backup.toString(), "--data-dir", data.toString())
          .ok();

      try (Gateway restored = builder().dataDir(data).start().withAdminKey(first.adminKey())) {
        assertThat(names)
            .map(name -> restored.raw("GET", "/" + name).send().status())
            .containsExactly(200, 200, 200, 404, 404);
      }
    }
  }

  @Test
  void aCutDeletionIsSettledByWhatTheBucketHolds() {
    try (Gateway gateway = builder().start()) {
      Instant later = Instant.now().plusSeconds(600);

      assertThat(stateAfterCut(gateway, later, held -> held.add("Upload", "old", LONG_AGO)))
          .isEqualTo("active");
      assertThat(stateAfterCut(gateway, later, held -> {})).isEqualTo("deleted");
      assertThat(stateAfterCut(gateway, later, held -> held.put("new"))).isEqualTo("deleted");
      assertThat(stateAfterCut(gateway, later, held -> held.add("Version", "theirs", later)))
          .isEqualTo("forgotten");
    }
  }

  /** The store fails a deletion, and afterwards has a bucket of that name with another date. */
  private String stateAfterCut(Gateway gateway, Instant date, Consumer<StoreModel.Held> fill) {
    String name = gateway.admin().newBucket();
    store.play(
        model.except("DELETE .*", request -> StoreModel.refuse(request, 500, "InternalError", "")));
    assertThat(gateway.raw("DELETE", "/" + name).send().status()).isEqualTo(500);
    model.add(name).createdAt = date;
    fill.accept(model.add(name));
    store.play(model);

    // Whatever next changes the store's buckets settles the journal first.
    gateway.admin().newBucket();
    assertThat(model.buckets).containsKey(name);
    return gateway.admin().get("/v1/buckets/" + name).json().path("state").asText("forgotten");
  }
}
