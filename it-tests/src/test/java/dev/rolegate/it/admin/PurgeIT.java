package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.ObjectVersion;

/** A purge ends whatever the bucket holds, or else it can be called off. */
class PurgeIT extends OnEveryStore {
  private static final List<String> PIECES =
      List.of(
          "a",
          "b",
          "/",
          "/",
          " ",
          "+",
          "%",
          "%20",
          "%2F",
          "%01",
          "&",
          "&#1;",
          "<",
          "?",
          "#",
          "\\",
          "_",
          ".",
          "é",
          "\uD83D\uDE00",
          "\u0001",
          "\t",
          "\n",
          "\r",
          "\u007f",
          "\u0085",
          "\ufdd0",
          "\ufdd00041",
          "\ufffe",
          "\uffff");

  private void assertPurged(String name) {
    gateway.admin().post("/v1/buckets/" + name + "/purge", "").ok();
    Unchecked.await(
        "the purge",
        () -> {
          AdminApi.Answer answer = gateway.admin().get("/v1/buckets/" + name);
          assertThat(answer.json().at("/purged/obstacle").asText("")).isEmpty();
          return answer.status() == 404;
        });
    assertThat(gateway.raw("PUT", "/" + name).send().outcome()).isEqualTo("200");
    assertThat(s3.listObjects(list -> list.bucket(name)).contents()).isEmpty();
    assertThat(s3.listMultipartUploads(list -> list.bucket(name)).uploads()).isEmpty();
  }

  /** Leaves the key in one of the states that it can be in. False if the key is refused. */
  private boolean fill(
      BiFunction<String, String, RawRequest> request, String key, int state, boolean locks) {
    String path = "/" + RawRequest.encode(key).replace("%2F", "/");
    if (state < 2) {
      RawAnswer begun = request.apply("POST", path + "?uploads").send();
      if (begun.status() == 200 && state == 1) {
        String id = RawRequest.encode(begun.all("UploadId").get(0));
        request.apply("PUT", path + "?partNumber=1&uploadId=" + id).body("x").send().ok();
      }
      return begun.status() == 200;
    }
    RawRequest put = request.apply("PUT", path);
    if (state == 2 && locks) {
      put.header("x-amz-object-lock-mode", "GOVERNANCE")
          .header("x-amz-object-lock-retain-until-date", Instant.now().plusSeconds(600).toString())
          .header("Content-MD5", "1B2M2Y8AsgTpgAmY7PhCfg==");
    }
    boolean stored = put.send().status() == 200;
    if (stored && state >= 4) {
      request.apply(state == 4 ? "PUT" : "DELETE", path).send().ok();
    }
    return stored;
  }

  private boolean makeLockable() {
    boolean locks = site.has(Feature.OBJECT_LOCK);
    if (locks) {
      bucket = Scratch.name();
      gateway.admin().post("/v1/buckets", "{'name': '" + bucket + "', 'object_lock': true}").ok();
    }
    return locks;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aPurgeEndsForAnyKeyInAnyState(int seed) {
    boolean locks = seed % 2 == 0 && makeLockable();
    Random random = new Random(seed);
    List<String> keys = new ArrayList<>(PIECES);
    for (int i = 0; i < 40; i++) {
      keys.add(
          random
              .ints(2 + random.nextInt(4), 0, PIECES.size())
              .mapToObj(PIECES::get)
              .collect(Collectors.joining()));
    }

    assertThat(keys.stream().filter(key -> fill(this::raw, key, random.nextInt(6), locks)))
        .as("the keys that were accepted")
        .hasSizeGreaterThan(40);
    assertPurged(bucket);
  }

  @Test
  void keysWrittenStraightToTheStoreGoAndNeverLeadOutOfTheBucket() {
    assumeFalse(site.isEmbedded(), "no file has a dot segment in its name");
    site.assume(Feature.EMPTY_SEGMENTS);
    String other = site.unadoptedBucket("k", "theirs");
    boolean locks = makeLockable();
    BiFunction<String, String, RawRequest> direct =
        (method, rest) ->
            new RawRequest(site.storeUrl(), method, "/" + bucket + rest).key(site.storeKey());
    String out = "../" + other;
    for (String key :
        List.of("a/../b", "./x", "a//b", "/a", "//", ".", "..", "..\\x", out, out + "/k")) {
      for (int state = 0; state < 6; state++) {
        assertThat(fill(direct, key, state, locks)).as(key).isTrue();
        assertThat(fill(direct, "\u0001/../" + key, state, locks)).as(key).isTrue();
      }
    }

    site.assertUnchanged(other, () -> assertPurged(bucket));
  }

  @Test
  void filesPutStraightIntoTheEmbeddedStoreGo() throws Exception {
    assumeTrue(site.isEmbedded(), "it is about files");
    Path folder = gateway.dataDir().resolve("objects").resolve(bucket);
    Files.createDirectories(folder.resolve("empty/too"));
    for (String name : List.of("a\u0001b", " ", "..\\x", "x\\.", "...")) {
      Files.writeString(folder.resolve(name), "x");
    }
    assertPurged(bucket);
  }

  @Test
  void aPurgeThatALegalHoldBlocksIsCalledOffAndWhatIsLeftComesBack() {
    site.assume(Feature.OBJECT_LOCK);
    makeLockable();
    // More than a page of them, in front of the free ones.
    IntStream.range(0, 510)
        .parallel()
        .forEach(
            i ->
                s3.putObject(
                    put ->
                        put.bucket(bucket)
                            .key(i == 0 ? "held\u0001" : "held" + i % 400)
                            .objectLockLegalHoldStatus("ON"),
                    RequestBody.fromString("kept")));
    List.of("free", "loose", "loose").forEach(key -> put(key, "x"));
    Key editor = gateway.admin().keyWith("editor", "bucket/" + bucket);

    Program.Result purge = gateway.cli(editor.variables(), "bucket", "purge", bucket);
    JsonNode back = gateway.as(editor).post("/v1/buckets/" + bucket + "/undelete", "").ok();

    assertThat(purge.exit()).isEqualTo(6);
    assertThat(purge.err()).contains("will not delete 510 objects", "bucket undelete " + bucket);
    assertThat(back.get("state").asText()).isEqualTo("active");
    assertThat(raw("GET", "/held7").key(editor).send().body()).isEqualTo("kept");
    List<ObjectVersion> left =
        site.store().listObjectVersions(list -> list.bucket(bucket).encodingType("url")).versions();
    assertThat(left).hasSize(510).allMatch(version -> version.key().startsWith("held"));

    left.parallelStream()
        .forEach(
            version ->
                s3.putObjectLegalHold(
                    put ->
                        put.bucket(bucket)
                            .key(version.key())
                            .versionId(version.versionId())
                            .legalHold(hold -> hold.status("OFF"))));
    assertPurged(bucket);
  }
}
