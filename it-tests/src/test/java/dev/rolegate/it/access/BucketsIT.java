package dev.rolegate.it.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.S3AsyncClient;

class BucketsIT extends OnEveryStore {
  @Test
  void aNameInUseIsAnsweredByWhatTheCallerMayKnow() {
    String project = Scratch.name();
    gateway.admin().apply("projects: [" + project + "]").ok();

    assertRefused(
        "409 BucketAlreadyOwnedByYou",
        raw("PUT", "").key(gateway.admin().keyWith("storage.uploader", "bucket/" + bucket)));
    assertRefused(
        "409 BucketAlreadyExists",
        raw("PUT", "").key(gateway.admin().keyIn(project, "storage.editor", "project/" + project)));
    assertRefused(
        "403 AccessDenied",
        raw("PUT", "").key(gateway.admin().keyWith("storage.object-viewer", "bucket/" + bucket)));
  }

  @Test
  void aBucketOfTheStoreDoesNotExistUntilAnOperatorAdoptsIt() {
    String name = site.unadoptedBucket("k", "before");
    Key editor = gateway.admin().keyWith("editor", "tenant");

    site.assertUnchanged(
        name,
        () -> {
          assertThat(gateway.raw("GET", "/" + name + "/k").send().outcome())
              .isEqualTo("404 NoSuchBucket");
          assertThat(gateway.raw("PUT", "/" + name).send().outcome())
              .isEqualTo("409 BucketAlreadyExists");
          assertThat(gateway.admin().apply("buckets: {" + name + ": {}}").problem())
              .startsWith("409")
              .contains("rolegate bucket adopt " + name);
          assertThat(gateway.cli(editor.variables(), "bucket", "adopt", name).err())
              .contains("only an operator");
          assertThat(gateway.cli("bucket", "adopt", name, "not-in-the-store").err())
              .contains("no bucket not-in-the-store");
          assertThat(s3.listBuckets().buckets()).noneMatch(each -> each.name().equals(name));
        });

    assertThat(gateway.cli("bucket", "adopt", name).ok()).isEqualTo("Adopted " + name + ".\n");
    assertThat(gateway.raw("GET", "/" + name + "/k").key(editor).send().body()).isEqualTo("before");
  }

  @Test
  void deletingNeedsAnEmptyBucketAndTakesItsPermitsAlong() {
    put("k", "x");
    Key former = gateway.admin().keyWith("admin", "bucket/" + bucket);
    assertRefused("409 BucketNotEmpty", raw("DELETE", ""));

    s3.deleteObject(delete -> delete.bucket(bucket).key("k"));
    assertThat(raw("DELETE", "").key(former).send().status()).isEqualTo(204);
    assertThat(raw("GET", "").send().outcome()).isEqualTo("404 NoSuchBucket");

    s3.createBucket(
        create ->
            create
                .bucket(bucket)
                .createBucketConfiguration(config -> config.locationConstraint("eu-west-1")));
    assertRefused("403 AccessDenied", raw("PUT", "/k").key(former).body("x"));
  }

  @Test
  void ofManyWhoCreateOneNameAtOnceOneSucceeds() {
    String name = Scratch.name();
    try (S3AsyncClient client = Sdk.async(gateway.url(), gateway.adminKey()).build()) {
      List<CompletableFuture<String>> attempts =
          Stream.generate(
                  () ->
                      client
                          .createBucket(create -> create.bucket(name))
                          .handle(
                              (made, error) ->
                                  made != null
                                      ? "made"
                                      : error.getCause().getClass().getSimpleName()))
              .limit(8)
              .toList();

      assertThat(attempts)
          .map(CompletableFuture::join)
          .containsOnlyOnce("made")
          .containsOnly("made", "BucketAlreadyOwnedByYouException");
    }
  }

  @Test
  void bucketsAreListedInPages() {
    List<String> names = List.of(bucket + ".a", bucket + ".b", bucket + ".c");
    names.forEach(name -> s3.createBucket(create -> create.bucket(name)));

    assertThat(s3.listBucketsPaginator(list -> list.prefix(bucket + ".").maxBuckets(2)))
        .map(page -> page.buckets().stream().map(each -> each.name()).toList())
        .containsExactly(names.subList(0, 2), names.subList(2, 3));
  }
}
