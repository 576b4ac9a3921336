package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Tripwire;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

/** Kills the gateway between the store and the database, on the last of the stores at hand. */
class CrashIT {
  private static final Site SITE = Sites.all().get(Sites.all().size() - 1);
  private static final S3Client STORE = SITE.store();
  private static Tripwire tripwire;
  private static Gateway gateway;

  private final String bucket = Scratch.name();

  @BeforeAll
  static void start() {
    assumeTrue(
        SITE.storeUrl().getScheme().equals("http"),
        SITE + " is behind TLS, where requests cannot be watched");
    tripwire = new Tripwire(SITE.storeUrl());
    gateway = Gateway.builder().backend(tripwire.url(), SITE.storeKey()).start();
  }

  @AfterAll
  static void stop() throws IOException {
    if (gateway != null) {
      gateway.close();
      tripwire.close();
    }
  }

  private static void restart() {
    gateway =
        Gateway.builder()
            .backend(tripwire.url(), SITE.storeKey())
            .dataDir(gateway.dataDir())
            .start();
  }

  private boolean storeHasIt() {
    return STORE.listBuckets().buckets().stream().anyMatch(each -> each.name().equals(bucket));
  }

  private void fillInTheStore(String key) {
    STORE.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromString("theirs"));
  }

  private void assertIsNobodysAndWhole() {
    assertThat(gateway.raw("GET", "/" + bucket + "/k").send().outcome())
        .isEqualTo("404 NoSuchBucket");
    assertThat(gateway.admin().get("/v1/buckets/" + bucket).status()).isEqualTo(404);
    assertThat(STORE.getObjectAsBytes(get -> get.bucket(bucket).key("k")).asUtf8String())
        .isEqualTo("theirs");
  }

  @Test
  void anApplyCutBetweenItsBucketsIsUndoneAndCanRunAgain() {
    String file =
        "{projects: [%1$s], buckets: {%1$s: {project: %1$s}, %1$s-2: {}}}".formatted(bucket);
    tripwire.killAt("PUT /" + bucket + "-2/?", true, 0, gateway, () -> gateway.admin().apply(file));
    assertThat(storeHasIt()).isTrue();

    restart();

    assertThat(storeHasIt()).isFalse();
    assertThat(gateway.admin().apply(file).ok().get("changes")).hasSize(3);
  }

  @Test
  void aCutCreationNeverClaimsWhatSomeoneElseThenPutsUnderItsName() {
    tripwire.killAt(
        "PUT /" + bucket + "/?", false, 0, gateway, () -> gateway.raw("PUT", "/" + bucket).send());
    STORE.createBucket(create -> create.bucket(bucket));
    fillInTheStore("k");

    restart();

    assertIsNobodysAndWhole();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCutDeleteEndsAsTheStoreHasIt(boolean storeDeleted) {
    gateway.raw("PUT", "/" + bucket).send().ok();
    Key owner = gateway.admin().keyWith("admin", "bucket/" + bucket);
    tripwire.killAt(
        "DELETE /" + bucket + "/?",
        storeDeleted,
        0,
        gateway,
        () -> gateway.raw("DELETE", "/" + bucket).send());

    restart();

    assertThat(gateway.raw("PUT", "/" + bucket).send().outcome())
        .isEqualTo(storeDeleted ? "200" : "409 BucketAlreadyOwnedByYou");
    assertThat(gateway.raw("PUT", "/" + bucket + "/k").key(owner).send().outcome())
        .isEqualTo(storeDeleted ? "403 AccessDenied" : "200");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLaterBucketOfTheSameNameIsNeitherHandedOverNorPurged(boolean purge) {
    gateway.raw("PUT", "/" + bucket).send().ok();
    tripwire.killAt(
        "DELETE /" + bucket + "/?",
        true,
        0,
        gateway,
        () ->
            assertThat(
                    purge
                        ? gateway.admin().post("/v1/buckets/" + bucket + "/purge", "")
                        : gateway.raw("DELETE", "/" + bucket).send())
                .isNotNull());
    STORE.createBucket(create -> create.bucket(bucket));
    fillInTheStore("k");

    restart();

    assertIsNobodysAndWhole();
  }

  @Test
  void aCutPurgeGoesOnAndItsNameStaysTakenUntilItEnds() {
    gateway.raw("PUT", "/" + bucket).send().ok();
    IntStream.range(0, 1100).parallel().forEach(i -> fillInTheStore("k" + i));
    tripwire.killAt(
        "POST /" + bucket + "/?\\?delete=?",
        false,
        1,
        gateway,
        () -> gateway.admin().post("/v1/buckets/" + bucket + "/purge", ""));
    assertThat(STORE.listObjects(list -> list.bucket(bucket)).contents()).hasSize(600);

    restart();

    assertThat(gateway.raw("GET", "/" + bucket + "/k999").send().outcome())
        .isEqualTo("404 NoSuchBucket");
    Unchecked.await(
        "the purge", () -> gateway.admin().get("/v1/buckets/" + bucket).status() == 404);
    assertThat(storeHasIt()).isFalse();
  }
}
