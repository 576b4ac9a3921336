package dev.rolegate.it.transfers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import dev.rolegate.it.support.Wire;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Transfers and copies on stores with habits, and with writes at chosen moments of a copy. */
class ScriptedCopiesIT {
  private static final Instant LONG_AGO = Instant.parse("2020-01-01T00:00:00Z");
  private static final String MEDIUM = "0123456789".repeat(20_000);
  private static final String LARGE = "0123456789abcdef".repeat(2 << 20) + "end";
  private static final MemoryStore MEMORY = new MemoryStore();
  private static ScriptedStore scripted;
  private static Gateway.Builder builder;
  private static Gateway gateway;

  @BeforeAll
  static void start() {
    scripted = new ScriptedStore();
    scripted.play(MEMORY);
    // The gateway learns once for each store whether it takes trailers, so this one has two names.
    builder =
        Gateway.builder()
            .dataDir(Scratch.folder())
            .with(
                "--config", Estate.config(Map.of("old", scripted.url(), "modern", scripted.url())));
    gateway = builder.start();
  }

  @AfterEach
  void dropTheHabits() {
    scripted.play(MEMORY);
    MEMORY.takesTrailers = false;
    MEMORY.dropsTags = false;
    MEMORY.objects.clear();
  }

  @AfterAll
  static void stop() throws IOException {
    gateway.assertIdleButForClients();
    gateway.close();
    scripted.close();
  }

  private static RawRequest copy(String from, String to) {
    return gateway.raw("PUT", "/" + to).header("x-amz-copy-source", from);
  }

  @Test
  void aSourceRewrittenDuringEachTryIsCopiedAtTheNextStart() {
    Job job = Job.between("old", "near", gateway);
    String path = job.from() + "/k";
    AtomicInteger version = new AtomicInteger();
    MEMORY.put(path, "v0", LONG_AGO);
    scripted.play(
        MEMORY.except(
            "HEAD /" + path,
            request -> {
              MEMORY.put(path, "v" + version.incrementAndGet(), LONG_AGO);
              MEMORY.serve(request);
            }));
    job.create("");
    job.await("failed");
    assertThat(job.latest().get("reasons").toString()).contains("keeps changing");
    assertThat(job.read(job.to(), "k")).isNotEqualTo("v" + version);

    scripted.play(MEMORY);
    job.start();

    assertThat(job.await("done").get("remark").isNull()).isTrue();
    assertThat(job.read(job.to(), "k")).isEqualTo("v" + version);
  }

  @Test
  void aStaleCopyIsReplacedAfterACrashAndAClientsWriteIsNot() throws InterruptedException {
    Job job = Job.between("old", "near", gateway);
    List<String> keys = List.of("stale", "taken");
    keys.forEach(key -> MEMORY.put(job.from() + "/" + key, "first", LONG_AGO));
    CountDownLatch written = new CountDownLatch(keys.size());
    scripted.play(MEMORY.except("HEAD /" + job.from() + "/.+", unanswered -> written.countDown()));
    job.create("");
    assertThat(written.await(1, TimeUnit.MINUTES)).isTrue();
    job.put(job.to(), "taken", "a client's");
    gateway.kill();
    keys.forEach(key -> MEMORY.put(job.from() + "/" + key, "second", LONG_AGO));
    scripted.play(MEMORY);

    gateway = builder.start();

    Job resumed = job.on(gateway);
    assertThat(resumed.await("done").get("remark").asText())
        .isEqualTo("the destination keeps its own version of 1 object");
    assertThat(keys)
        .map(key -> resumed.read(job.to(), key))
        .containsExactly("second", "a client's");
  }

  @Test
  void whatIsWrittenBehindTheWalkIsCopiedBeforeItIsDone() {
    Job job = Job.between("old", "near", gateway);
    MEMORY.put(job.from() + "/z", "listed", LONG_AGO);
    scripted.play(
        MEMORY.except(
            "GET /" + job.from() + "/z",
            request -> {
              MEMORY.put(job.from() + "/a", "late", LONG_AGO);
              MEMORY.serve(request);
            }));
    job.create("");

    job.await("done");
    assertThat(job.copiedKeys()).containsExactly("a", "z");
    assertThat(job.counts()).containsExactly(2, 0, 0);
  }

  /** The client writes once the transfer has listed both sides and begun to read. */
  @ParameterizedTest
  @CsvSource({
    "near,false,true",
    "near,false,false",
    "far,false,true",
    "far,false,false",
    "near,true,true",
    "far,true,false"
  })
  void aClientsWriteDuringTheCopySurvives(String store, boolean inParts, boolean existed) {
    Job job = Job.between("old", store, gateway);
    if (existed) {
      job.put(job.to(), "k", "old");
    }
    MEMORY.put(
        job.from() + "/k",
        inParts ? LARGE : MEDIUM,
        existed ? Instant.now().plusSeconds(3600) : LONG_AGO);
    scripted.play(
        MEMORY.except(
            "GET /" + job.from() + "/k",
            request -> {
              job.put(job.to(), "k", "the client's");
              MEMORY.serve(request);
            }));

    // Its copy makes the transfer walk again, when the source's clock would have k replaced.
    MEMORY.put(job.from() + "/other", "", LONG_AGO);
    job.create("");

    assertThat(job.await("done").get("remark").asText()).contains("keeps its own version of 1");
    assertThat(job.read(job.to(), "k")).isEqualTo("the client's");
    assertThat(job.openUploads()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"near", "far"})
  void aClientsWriteOfTheSourcesBytesKeepsItsMetadata(String store) {
    Job job = Job.between("old", store, gateway);
    MEMORY.put(job.from() + "/k", "abc", LONG_AGO);
    String path = "/" + job.to() + "/k";
    AtomicInteger reads = new AtomicInteger();
    scripted.play(
        MEMORY.except(
            "GET /" + job.from() + "/k",
            request -> {
              if (reads.getAndIncrement() == 0) {
                gateway.raw("PUT", path).header("x-amz-meta-by", "client").body("abc").send().ok();
              }
              MEMORY.serve(request);
            }));

    job.create("");
    job.await("done");

    assertThat(gateway.raw("HEAD", path).send().headers()).containsEntry("x-amz-meta-by", "client");
  }

  @Test
  void aDifferenceThatOnlyTheLastScanSeesIsRemarkedOn() {
    Job job = Job.between("old", "near", gateway);
    Stream.of("/a", "/z").forEach(key -> MEMORY.put(job.from() + key, "first", LONG_AGO));
    scripted.play(
        MEMORY.except(
            "GET /" + job.from() + "/z",
            request -> {
              MEMORY.put(job.from() + "/a", "the second", LONG_AGO);
              MEMORY.serve(request);
            }));

    job.create(", overwrite: never, parallel: 1");

    assertThat(job.await("done").get("remark").asText()).contains("keeps its own version of 1");
    assertThat(job.read(job.to(), "a")).isEqualTo("first");
  }

  @Test
  void aClientsWriteOfAnExtraObjectSurvivesItsDeletion() {
    Job job =
        Job.ofAnEditor(gateway, Estate.bucketOn("old", gateway), Estate.bucketOn("near", gateway));
    Stream.of("extra", "rewritten").forEach(key -> job.put(job.to(), key, "old"));
    scripted.play(
        MEMORY.except(
            "HEAD /" + job.from() + "/rewritten",
            request -> {
              job.put(job.to(), "rewritten", "the client's");
              MEMORY.serve(request);
            }));
    job.create(", delete_extra: true");

    job.await("done");
    assertThat(job.copiedKeys()).containsExactly("rewritten");
  }

  @Test
  void theGatewaysProbesAreNeitherCopiedNorDeletedNorCompared() {
    Job job =
        Job.ofAnEditor(
            gateway, Estate.bucketOn("modern", gateway), Estate.bucketOn("old", gateway));
    Stream.of(job.from() + "/.rolegate-probe-a", job.from() + "/k", job.to() + "/.rolegate-probe-b")
        .forEach(path -> MEMORY.put(path, "content", LONG_AGO));
    job.create(", delete_extra: true");

    job.await("done");
    assertThat(MEMORY.objects)
        .containsKeys(job.to() + "/k", job.to() + "/.rolegate-probe-b")
        .doesNotContainKey(job.to() + "/.rolegate-probe-a");
    assertThat(job.differences(true)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"old", "modern"})
  void everyWriteGoesWithAChecksumOrAnMd5(String store) {
    MEMORY.takesTrailers = store.equals("modern");
    Job job = Job.between(store.equals("old") ? "modern" : "old", store, gateway);
    Map<String, String> contents =
        Map.of("empty", "", "small", "abc", "medium", MEDIUM, "large", LARGE);
    contents.forEach((key, content) -> MEMORY.put(job.from() + "/" + key, content, LONG_AGO));
    // The ETags of an object in parts, and of one under a KMS key, are not its MD5.
    Map<String, String> etags = Map.of("parted", "1".repeat(32) + "-2", "sealed", "1".repeat(32));
    etags.forEach(
        (key, etag) ->
            MEMORY.objects.put(
                job.from() + "/" + key, new MemoryStore.Stored(MEDIUM, Map.of(), LONG_AGO, etag)));
    job.create("");
    job.await("done");
    for (String key : List.of("empty", "small", "medium", "large", "parted", "sealed")) {
      String content = contents.getOrDefault(key, MEDIUM);
      assertThat(MEMORY.objects.get(job.to() + "/" + key).content().equals(content))
          .as(key)
          .isTrue();
      if (!key.equals("large")) {
        copy(job.from() + "/" + key, job.to() + "/copy").send().ok();
        assertThat(MEMORY.objects.get(job.to() + "/copy").content()).isEqualTo(content);
      }
    }

    String id =
        gateway
            .raw("POST", "/" + job.to() + "/p?uploads")
            .header("x-amz-checksum-algorithm", "CRC32")
            .send()
            .ok()
            .all("UploadId")
            .get(0);
    RawAnswer part =
        copy(job.from() + "/medium", job.to() + "/p?partNumber=1&uploadId=" + id)
            .header("x-amz-copy-source-range", "bytes=5-99999")
            .send()
            .ok();
    assertThat(part.all("ChecksumCRC32")).hasSize(MEMORY.takesTrailers ? 1 : 0);
  }

  @ParameterizedTest
  @CsvSource({"drops,stored the copy without them", "501,has no tags", "400,refuses them"})
  void aStoreThatKeepsNoTagsIsNamedAndCanBeDoneWithout(String habit, String words) {
    Job job = Job.between("modern", "old", gateway);
    MEMORY.objects.put(
        job.from() + "/k",
        new MemoryStore.Stored("abc", Map.of("x-amz-tagging", "a=b"), LONG_AGO, "1"));
    MEMORY.dropsTags = true;
    scripted.play(
        request -> {
          boolean sent = request.headers().containsKey("x-amz-tagging");
          if (habit.equals("501")
              && (sent || request.line().matches("GET /" + job.to() + ".*tagging.*"))) {
            request.body();
            StoreModel.refuse(request, 501, "NotImplemented", "");
          } else if (habit.equals("400") && sent) {
            request.body();
            StoreModel.refuse(
                request,
                400,
                "InvalidArgument",
                "Unsupported header 'x-amz-tagging' received for this API call.");
          } else {
            MEMORY.serve(request);
          }
        });
    job.create("");
    job.await("failed");
    job.start();
    job.await("failed");
    assertThat(job.latest().get("reasons").toString())
        .contains("the store old " + words, "--no-tags");
    assertThat(copy(job.from() + "/k", job.to() + "/copy").send().outcome())
        .isEqualTo("501 NotImplemented");
    copy(job.from() + "/k", job.to() + "/copy")
        .header("x-amz-tagging-directive", "REPLACE")
        .send()
        .ok();

    gateway.cli("transfer", "update", job.name(), "--no-tags").ok();
    job.start();

    job.await("done");
    assertThat(job.read(job.to(), "k")).isEqualTo("abc");
  }

  /** MinIO does so on a connection on which a body has once stalled. */
  @Test
  void aConnectionThatAnswers499IsGivenUpAndTheRequestMadeAgain() {
    Job job = Job.between("old", "near", gateway);
    MEMORY.put(job.from() + "/k", "abc", LONG_AGO);
    AtomicReference<Wire> spoilt = new AtomicReference<>();
    scripted.play(
        request -> {
          if (request.line().equals("GET /" + job.from() + "/k")) {
            spoilt.compareAndSet(null, request.wire());
          }
          if (request.wire().equals(spoilt.get())) {
            request.answer(499, "");
          } else {
            MEMORY.serve(request);
          }
        });
    job.create("");

    job.await("done");
    assertThat(job.read(job.to(), "k")).isEqualTo("abc");
    assertThat(scripted.requests())
        .filteredOn(request -> request.wire().equals(spoilt.get()))
        .last()
        .returns("GET /" + job.from() + "/k", ScriptedStore.Request::line);
  }

  /** Google's store unpacks unless gzip is accepted; R2 also packs, without a length, if it is. */
  @Test
  void theStoredBytesOfAGzipObjectAreMoved() {
    Job job = Job.between("old", "near", gateway);
    MEMORY.objects.put(
        job.from() + "/packed",
        new MemoryStore.Stored("stored bytes", Map.of("content-encoding", "gzip"), LONG_AGO, "1"));
    MEMORY.put(job.from() + "/plain", "plain bytes", LONG_AGO);
    scripted.play(
        MEMORY.except(
            "(GET|HEAD) /" + job.from() + "/p\\w+",
            request -> {
              boolean accepted =
                  request.headers().getOrDefault("accept-encoding", "").contains("gzip");
              if (accepted == request.line().endsWith("packed")) {
                MEMORY.serve(request);
              } else {
                request
                    .wire()
                    .write(
                        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nETag: W/\"1\"\r\n"
                            + (accepted ? "Content-Encoding: gzip\r\n\r\n" : "\r\n")
                            + (request.line().startsWith("GET") ? "5\r\nother\r\n0\r\n\r\n" : ""));
              }
            }));
    job.create("");
    job.await("done");
    assertThat(job.differences(true)).isEmpty();
    copy(job.from() + "/packed", job.to() + "/copy").send().ok();

    assertThat(Stream.of("packed", "copy", "plain").map(key -> job.read(job.to(), key)))
        .containsExactly("stored bytes", "stored bytes", "plain bytes");
    assertThat(gateway.raw("HEAD", "/" + job.to() + "/packed").send().headers())
        .containsEntry("content-encoding", "gzip");
  }

  @ParameterizedTest
  @CsvSource({
    "true,the store old answered SlowDown",
    "false,the store old did not answer: its answer was cut off"
  })
  void aWaitingTransferNamesTheStoreAndTheCause(boolean inTheListing, String remark) {
    Job job = Job.between("old", "near", gateway);
    MEMORY.put(job.from() + "/k", "abc", LONG_AGO);
    scripted.play(
        request -> {
          if (inTheListing) {
            StoreModel.refuse(request, 503, "SlowDown", "");
          } else if (request.line().matches("GET /" + job.from() + "/?\\?.*")) {
            MEMORY.serve(request);
          } else {
            request.wire().close();
          }
        });
    job.create("");

    assertThat(job.await("waiting").get("remark").asText()).startsWith(remark);
    gateway.admin().call("DELETE", job.path(), "").ok();
  }
}
