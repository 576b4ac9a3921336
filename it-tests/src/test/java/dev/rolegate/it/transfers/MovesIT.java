package dev.rolegate.it.transfers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/** What a move between real stores relies on: locks, deletions, the verification and the swap. */
class MovesIT {
  private static Gateway gateway;

  @BeforeAll
  static void start() {
    gateway = Gateway.builder().with("--config", Estate.config(Map.of())).start();
  }

  @AfterAll
  static void stop() {
    gateway.assertIdleButForClients();
    gateway.close();
  }

  private static Job mirror(String fromStore, String toStore) {
    return Job.ofAnEditor(
        gateway, Estate.bucketOn(fromStore, gateway), Estate.bucketOn(toStore, gateway));
  }

  private static List<String> swapWarnings(Job job) {
    return gateway
        .admin()
        .post("/v1/buckets/" + job.from() + "/swap", "{'bucket': '" + job.to() + "'}")
        .ok()
        .get("warnings")
        .valueStream()
        .map(JsonNode::asText)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"far,near", "near,far", "near,near"})
  void aClientsWriteSurvivesASlowCopy(String fromStore, String toStore) {
    Job job = Job.between(fromStore, toStore, gateway);
    job.put(job.to(), "k", "old");
    job.put(job.from(), "k", Scratch.bytes(350_000));
    job.create(", overwrite: if-different, bytes_per_second: 100000");
    Unchecked.await(
        "bytes on their way", () -> job.latest().path("bytes_in_progress").asLong() > 0);

    job.put(job.to(), "k", "the client's");

    job.await("done");
    assertThat(job.read(job.to(), "k")).isEqualTo("the client's");
  }

  @ParameterizedTest
  @CsvSource({"far,far", "near,far", "far,near"})
  void newMetadataOfAMarkerOrOfTheSameBytesIsCopied(String fromStore, String toStore) {
    Job job = Job.between(fromStore, toStore, gateway);
    List<String> keys = List.of("d/", "same");
    for (String bucket : List.of(job.to(), job.from())) {
      keys.forEach(
          key ->
              gateway
                  .raw("PUT", "/" + bucket + "/" + key)
                  .header("x-amz-meta-of", bucket)
                  .send()
                  .ok());
    }
    job.create("");

    job.await("done");
    assertThat(job.counts()).containsExactly(2, 0, 0);
    keys.forEach(
        key ->
            assertThat(gateway.raw("HEAD", "/" + job.to() + "/" + key).send().headers())
                .containsEntry("x-amz-meta-of", job.from()));
  }

  @Test
  void aCopyGetsTheLocksOfItsDestinationAndNotOfItsSource() {
    Estate.NEAR.assume(Feature.OBJECT_LOCK);
    S3Client s3 = gateway.s3(gateway.adminKey());
    Job job = Job.ofAnEditor(gateway, Scratch.name(), Scratch.name());
    String plain = Estate.bucketOn("near", gateway);
    Stream.of(job.from(), job.to())
        .forEach(
            name ->
                s3.createBucket(create -> create.bucket(name).objectLockEnabledForBucket(true)));
    s3.putObjectLockConfiguration(
        put ->
            put.bucket(job.to())
                .objectLockConfiguration(
                    lock ->
                        lock.objectLockEnabled("Enabled")
                            .rule(
                                rule ->
                                    rule.defaultRetention(
                                        retention -> retention.mode("GOVERNANCE").days(1)))));
    job.put(job.from(), "held", "content");
    job.put(plain, "free", "content");
    s3.putObjectLegalHold(
        put -> put.bucket(job.from()).key("held").legalHold(hold -> hold.status("ON")));
    s3.putObjectRetention(
        put ->
            put.bucket(job.from())
                .key("held")
                .retention(
                    retention ->
                        retention
                            .mode("GOVERNANCE")
                            .retainUntilDate(Instant.now().plusSeconds(600))));

    job.create("");
    job.await("done");
    Key uploader = gateway.admin().keyWith("storage.object-editor", "project/default");
    Map.of("copy", job.from() + "/held", "of-plain", plain + "/free")
        .forEach(
            (key, source) ->
                gateway
                    .raw("PUT", "/" + job.to() + "/" + key)
                    .header("x-amz-copy-source", source)
                    .key(uploader)
                    .send()
                    .ok());

    for (String key : List.of("held", "copy", "of-plain")) {
      String path = "/" + job.to() + "/" + key;
      assertThat(gateway.raw("GET", path + "?legal-hold").send().all("Status"))
          .as(key)
          .doesNotContain("ON");
      assertThat(
              Instant.parse(
                  gateway
                      .raw("GET", path + "?retention")
                      .send()
                      .ok()
                      .all("RetainUntilDate")
                      .get(0)))
          .as(key)
          .isAfter(Instant.now().plusSeconds(80_000));
    }
  }

  @Test
  void tagsThatTheDestinationLacksFailTheCopyOrAreLeftOut() {
    Estate.NEAR.assume(Feature.TAGS);
    Job job = Job.between("near", "far", gateway);
    gateway.raw("PUT", "/" + job.from() + "/k").header("x-amz-tagging", "a=b").send().ok();
    job.create("");
    job.await("failed");
    assertThat(job.latest().get("reasons").toString()).contains("it has tags", "--no-tags");

    job.put(job.to(), "k", "");
    assertThat(job.differences(true)).containsExactly("k: the tags differ");
    gateway.admin().call("DELETE", job.path(), "").ok();
    job.create(", tags: false");
    assertThat(job.differences(true)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"far,near,10", "far,near,200000", "near,far,200000"})
  void aCopyBetweenStoresKeepsItsConditions(String fromStore, String toStore, int size) {
    Job job = mirror(fromStore, toStore);
    job.put(job.from(), "k", Scratch.bytes(size));
    Function<String, RawRequest> copy =
        key ->
            gateway
                .raw("PUT", "/" + job.to() + "/" + key)
                .header("x-amz-copy-source", job.from() + "/k");
    String etag =
        gateway.raw("PUT", "/" + job.to() + "/old").body("old").send().ok().headers().get("etag");
    Estate.site(toStore)
        .assertUnchanged(
            job.to(),
            () ->
                assertThat(
                        Stream.of(
                                copy.apply("old").header("If-None-Match", "*"),
                                copy.apply("old").header("If-Match", "0".repeat(32)),
                                copy.apply("old").header("x-amz-copy-source-if-match", etag))
                            .map(request -> request.send().status()))
                    .containsOnly(412));

    copy.apply("old").header("If-Match", etag).send().ok();
    assertThat(
            Unchecked.atOnce(
                8, i -> copy.apply("new").header("If-None-Match", "*").send().status()))
        .containsOnlyOnce(200)
        .containsOnly(200, 412);
  }

  @Test
  void verifyListsWhatDiffersAndExitsWith1() throws IOException {
    Job job = Job.between("near", "far", gateway);
    List<String> keys =
        List.of("d/", "gone", "longer", "other", "retyped", "rotten", "\uFF21", "\uD83D\uDE00");
    for (String key : keys) {
      gateway
          .raw("PUT", "/" + job.from() + "/" + RawRequest.encode(key))
          .header("Content-Type", "text/plain; charset=UTF-8")
          .header("Content-Language", "en")
          .header("Content-Disposition", "inline")
          .header("Expires", "Thu, 31 Jan 2030 12:00:00 GMT")
          .body(key.endsWith("/") ? "" : "content")
          .send()
          .ok();
    }
    S3Client s3 = gateway.s3(gateway.adminKey());
    String id =
        s3.createMultipartUpload(create -> create.bucket(job.from()).key("parts")).uploadId();
    String etag =
        s3.uploadPart(
                part -> part.bucket(job.from()).key("parts").uploadId(id).partNumber(1),
                RequestBody.fromString("content"))
            .eTag();
    s3.completeMultipartUpload(
        complete ->
            complete
                .bucket(job.from())
                .key("parts")
                .uploadId(id)
                .multipartUpload(
                    upload ->
                        upload.parts(CompletedPart.builder().partNumber(1).eTag(etag).build())));
    job.create("");
    job.await("done");
    assertThat(job.differences(false)).isEmpty();
    Program.Result equal = gateway.cli("transfer", "verify", job.name(), "--bytes");
    assertThat(equal.ok()).contains("The two sides are equal: 9 (56 B)");
    assertThat(equal.err()).contains("100%  9 objects");

    gateway.raw("DELETE", "/" + job.to() + "/gone").send().ok();
    Map.of(
            "extra",
            "x",
            "longer",
            "content!",
            "other",
            "CONTENT",
            "parts",
            "CONTENT",
            "retyped",
            "content")
        .forEach((key, content) -> job.put(job.to(), key, content));
    Files.writeString(
        Estate.FAR.gateway().dataDir().resolve("objects").resolve(job.to()).resolve("rotten"),
        "c0ntent");

    Program.Result listed = gateway.cli("transfer", "verify", job.name());
    assertThat(listed.exit()).isEqualTo(1);
    assertThat(listed.out())
        .contains(
            "extra: only the destination has it",
            "gone: only the source has it",
            "longer: the sizes differ",
            "other: the bytes differ",
            "parts: the bytes differ")
        .doesNotContain("retyped");
    assertThat(job.differences(true))
        .hasSize(7)
        .contains("retyped: the metadata differs", "rotten: the bytes differ");
    assertThat(
            gateway
                .as(gateway.admin().keyWith("auditor", "tenant"))
                .get(job.path() + "/verification")
                .ok()
                .toString())
        .contains("the sizes differ")
        .doesNotContain("longer");
    assertThat(gateway.admin().events("action=transfer.verify&resource=transfer/" + job.name()))
        .hasSize(4);
  }

  @Test
  void aVerificationCanBeStoppedAndEndsWithTheRightsOfWhoeverAsked() {
    Job job = Job.between("far", "near", gateway);
    job.put(job.from(), "k", Scratch.bytes(3_000_000));
    job.create("");
    job.await("done");
    assertThat(gateway.admin().get(job.path() + "/verification").status()).isEqualTo(404);
    gateway.cli("transfer", "update", job.name(), "--bandwidth", "100k").ok();
    gateway.admin().post(job.path() + "/verify", "{'bytes': true}").ok();
    Unchecked.await("progress", () -> job.verification().get("bytes_in_progress").asLong() > 0);
    gateway.admin().post(job.path() + "/stop", "").ok();
    assertThat(job.verification().get("state").asText()).isEqualTo("stopped");

    assertThat(
            gateway
                .as(gateway.admin().keyWith("viewer", "tenant"))
                .post(job.path() + "/verify", "")
                .status())
        .isEqualTo(403);
    AdminApi editor = gateway.as(gateway.admin().keyWith("editor", "project/default"));
    editor.post(job.path() + "/verify", "{'bytes': true}").ok();
    String group = editor.get("/v1/whoami").ok().get("account").asText().replaceFirst(".*/", "");
    gateway
        .admin()
        .call(
            "DELETE",
            "/v1/permits/" + gateway.admin().list("/v1/permits?group=" + group, "id").get(0),
            "")
        .ok();
    Unchecked.await("its end", () -> job.verification().get("state").asText().equals("failed"));
    assertThat(job.verification().get("remark").asText())
        .contains(group + " lacks storage.objects.list");
  }

  @Test
  void aSwapWarnsUnlessBothSidesAreStillAsTheyWereVerified() {
    Job job = mirror("far", "near");
    job.put(job.from(), "k", "content");
    job.create("");
    job.await("done");
    assertThat(job.differences(false)).isEmpty();
    assertThat(swapWarnings(job)).isEmpty();

    Program.Result unverified = gateway.cli("bucket", "swap", job.to(), job.from());
    assertThat(unverified.ok()).contains("is now");
    assertThat(unverified.err())
        .contains("the transfer " + job.name() + " are not known to be equal");

    assertThat(job.differences(false)).isEmpty();
    job.put(job.from(), "k", "CONTENT");
    assertThat(swapWarnings(job)).singleElement().asString().contains("has changed since");
    assertThat(job.differences(false)).hasSize(1);
    assertThat(swapWarnings(job)).singleElement().asString().contains("found differences");
  }

  @ParameterizedTest
  @CsvSource({"far,near", "near,far"})
  void extraObjectsAreDeletedOnlyOnRequest(String fromStore, String toStore) {
    Job job = mirror(fromStore, toStore);
    List<String> kept = List.of("d/kept", "\uFF21", "\uD83D\uDE00");
    kept.forEach(key -> job.put(job.from(), key, "content"));
    Stream.of("a", "d/", "d/extra", "z").forEach(key -> job.put(job.to(), key, ""));
    gateway.admin().update("/v1/buckets/" + job.to() + "/audit", "'mode': 'writes'").ok();
    job.create("");
    job.await("done");
    assertThat(job.copiedKeys()).hasSize(7);

    gateway.cli("transfer", "update", job.name(), "--delete-extra").ok();
    job.start();

    job.await("done");
    assertThat(job.copiedKeys()).containsExactlyInAnyOrderElementsOf(kept);
    assertThat(job.latest().at("/deleted/objects").asInt()).isEqualTo(4);
    assertThat(job.differences(true)).isEmpty();
    assertThat(
            gateway
                .admin()
                .event("action=s3.DeleteObject&resource=bucket/" + job.to())
                .get("via")
                .asText())
        .isEqualTo("transfer/" + job.name());
  }

  @Test
  void aDeletionTakesTheRightAndNeverRestsOnWhatTheAccountCannotSee() {
    Job job = Job.between("far", "near", gateway);
    Stream.of("hidden", "team/kept").forEach(key -> job.put(job.from(), key, "content"));
    Stream.of("hidden", "team/extra", "team/guarded")
        .forEach(key -> job.put(job.to(), key, "content"));
    assertThat(gateway.admin().post("/v1/transfers", job.order(", delete_extra: true")).problem())
        .contains("409", "lacks storage.objects.delete");
    gateway
        .admin()
        .call(
            "DELETE",
            "/v1/permits/"
                + gateway.admin().list("/v1/permits?resource=bucket/" + job.from(), "id").get(0),
            "")
        .ok();
    gateway
        .admin()
        .apply(
            "buckets: {%2$s: {policy: [{paths: [team/*], roles: [storage.viewer], group: %1$s}]}, %3$s: {policy: [{paths: [hidden, team/extra], roles: [storage.object-editor], group: %1$s}]}}"
                .formatted(job.name(), job.from(), job.to()))
        .ok();
    job.create(", delete_extra: true");

    assertThat(job.await("failed").get("remark").asText())
        .contains("1 object could not be copied or deleted", "may not list");
    assertThat(job.copiedKeys()).containsExactly("hidden", "team/guarded", "team/kept");
    JsonNode refusal = gateway.admin().event("outcome=refused&resource=bucket/" + job.to());
    assertThat(Stream.of("action", "key", "via").map(field -> refusal.get(field).asText()))
        .containsExactly("s3.DeleteObject", "team/guarded", "transfer/" + job.name());
  }

  @Test
  void aMistypedPrefixDeletesNothing() {
    Job job = mirror("far", "near");
    Stream.of(job.from(), job.to()).forEach(bucket -> job.put(bucket, "logs/k", "content"));
    Estate.NEAR.assertUnchanged(
        job.to(),
        () -> {
          new Job(gateway, job.name(), job.from() + "/log", job.to() + "/logs")
              .create(", delete_extra: true");
          assertThat(job.await("failed").get("remark").asText()).contains("check --from");
        });
  }

  @Test
  void onlyThoseWhoMayViewTheAccountStartItsTransfer() {
    String project = Scratch.name();
    gateway
        .admin()
        .apply(
            "{projects: [%1$s], buckets: {%1$s-a: {project: %1$s}, %1$s-b: {project: %1$s}}}"
                .formatted(project))
        .ok();
    Job job = new Job(gateway, project, project + "-a", project + "-b");
    gateway
        .admin()
        .apply(
            "{service_accounts: [default/%1$s], groups: {editors: {members: [service-account/default/%1$s]}}}"
                .formatted(project))
        .ok();
    job.create("");
    String version = job.await("done").get("version").asText();
    AdminApi editor = gateway.as(gateway.admin().keyWith("editor", "project/" + project));

    assertThat(editor.post(job.path() + "/start", "").problem())
        .startsWith("403")
        .isEqualTo(editor.post("/v1/transfers", job.order("")).problem());
    assertThat(
            gateway
                .cli(editor.key().variables(), "transfer", "update", project, "--parallel", "2")
                .exit())
        .isEqualTo(3);
    assertThat(job.await("done").get("version").asText()).isEqualTo(version);
  }
}
