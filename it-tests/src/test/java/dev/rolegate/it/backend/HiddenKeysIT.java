package dev.rolegate.it.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CommonPrefix;

/** The store is another gateway's embedded one, whose log shows each call. */
class HiddenKeysIT {
  @Test
  void theCallsOfAListingDoNotDependOnTheHiddenKeys() throws IOException {
    try (Gateway store = Gateway.builder().start();
        Gateway gateway = Gateway.builder().backend(store.url(), store.adminKey()).start()) {
      String bucket = gateway.admin().newBucket();
      Path files = store.dataDir().resolve("objects").resolve(bucket);
      Key key = gateway.admin().keyByRule(bucket, "storage.viewer", "m/team-a/*");
      create(files.resolve("m/team-a"), 10);
      Supplier<Long> calls =
          () -> {
            long before = listings(store);
            S3Client s3 = gateway.s3(key);
            assertThat(s3.listObjectsV2Paginator(list -> list.bucket(bucket).maxKeys(4)).contents())
                .hasSize(10);
            assertThat(s3.listObjects(list -> list.bucket(bucket).delimiter("/")).commonPrefixes())
                .extracting(CommonPrefix::prefix)
                .containsExactly("m/");
            return listings(store) - before;
          };
      long alone = calls.get();

      for (String hidden : List.of("a", "m/team-", "m/team-a0", "z")) {
        create(files.resolve(hidden), 25_000);
      }

      assertThat(calls.get()).isEqualTo(alone).isEqualTo(4);
      Scratch.delete(files);
    }
  }

  private static void create(Path folder, int count) throws IOException {
    Files.createDirectories(folder);
    for (int i = 0; i < count; i++) {
      Files.createFile(folder.resolve("k" + i));
    }
  }

  /** The log is written in the background, so this waits for a line of its own. */
  private static long listings(Gateway store) {
    String id = store.raw("GET", "/").send().headers().get("x-amz-request-id");
    Unchecked.await("the log", () -> store.log().contains(id));
    return store.log().lines().filter(line -> line.contains("allowed: ListObjects")).count();
  }
}
