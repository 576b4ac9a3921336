package dev.rolegate.it.backend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients' requests on stores that cannot run here, each played with the one habit in question. */
class StoreHabitsIT {
  private static final String ARN = "arn:aws:kms:eu-west-1:111122223333:key/1234abcd";
  private static final String KMS_KEY = "x-amz-server-side-encryption-aws-kms-key-id";

  private static ScriptedStore store;
  private static Gateway gateway;
  private String bucket;

  @BeforeAll
  static void start() {
    store = new ScriptedStore();
    gateway = store.front(Gateway.builder());
  }

  @AfterAll
  static void stop() throws IOException {
    gateway.close();
    store.close();
  }

  @BeforeEach
  void adopt() {
    store.reset();
    bucket = Scratch.name();
    gateway.admin().post("/v1/adopt", "{'names': ['" + bucket + "']}").ok();
  }

  private RawRequest raw(String method, String rest) {
    return gateway.raw(method, "/" + bucket + rest);
  }

  private static ScriptedStore.Script refusing(int status, String code) {
    return request -> {
      request.body();
      StoreModel.refuse(request, status, code, "");
    };
  }

  private static String parts(int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> "<Part><PartNumber>" + i + "</PartNumber><ETag>e</ETag></Part>")
        .collect(Collectors.joining("", "<C>", "</C>"));
  }

  @Test
  void anUnrelatedAnswerToTheChecksumProbeIsNotRemembered() {
    store.reset();
    try (Gateway fresh = store.front(Gateway.builder())) {
      ChecksumStore amazon = new ChecksumStore(false);
      Supplier<RawAnswer> write =
          () ->
              fresh
                  .raw("PUT", "/bucket/k")
                  .header("x-amz-checksum-crc32", "NSRBwg==")
                  .body("abc")
                  .send();
      for (String step : List.of("POST", "PUT")) {
        for (String fault :
            List.of(
                "400 ExpiredToken",
                "400 XMinioAdminBucketQuotaExceeded",
                "400 Unheard",
                "403 AccessDenied",
                "404 NoSuchUpload",
                "429 TooManyRequests")) {
          ScriptedStore.Script refusal =
              refusing(Integer.parseInt(fault.substring(0, 3)), fault.substring(4));
          store.play(
              request -> (request.line().startsWith(step) ? refusal : amazon).serve(request));
          var unused = write.get();
        }
      }
      AtomicBoolean once = new AtomicBoolean(true);
      store.play(
          request -> (once.getAndSet(false) ? refusing(400, "Unheard") : amazon).serve(request));

      write.get().ok();

      assertThat(store.requests())
          .filteredOn(request -> request.line().equals("PUT /bucket/k"))
          .singleElement()
          .satisfies(request -> assertThat(request.headers()).containsKey("x-amz-checksum-crc32"));
      assertThat(fresh.log()).doesNotContain("does not keep");
    }
  }

  @Test
  void aRefusalThatOnlyChecksumsMeetIsRemembered() {
    ChecksumStore plain = new ChecksumStore(false);
    store.play(
        request ->
            (request.headers().containsKey("x-amz-checksum-algorithm")
                    ? refusing(400, "InvalidArgument")
                    : plain)
                .serve(request));
    Runnable begin =
        () -> raw("POST", "/k?uploads").header("x-amz-checksum-algorithm", "SHA1").send().ok();
    begin.run();
    store.play(plain);

    begin.run();

    assertThat(store.requests())
        .singleElement()
        .satisfies(
            request -> assertThat(request.headers()).doesNotContainKey("x-amz-checksum-algorithm"));
  }

  @Test
  void anUnrelatedAnswerToASubresourceProbeIsNotRemembered() {
    Supplier<String> write =
        () ->
            raw("PUT", "?lifecycle")
                .body("<LifecycleConfiguration><Rule><ID>a</ID></Rule></LifecycleConfiguration>")
                .send()
                .outcome();
    for (ScriptedStore.Script fault :
        List.of(
            refusing(400, "ExpiredToken"),
            refusing(400, "InvalidConfiguration"),
            refusing(501, "NotImplemented"),
            request -> request.answer(200, "<html>Back soon</html>"),
            request -> request.answer(200, "<html>Back soon</html>", "ETag: \"page\""))) {
      store.play(fault);
      assertThat(write.get()).doesNotStartWith("2");
      assertThat(store.requests())
          .singleElement()
          .matches(request -> request.line().startsWith("GET"));
    }
    store.play(
        request ->
            request.answer(200, request.body().isEmpty() ? "<LifecycleConfiguration/>" : ""));
    assertThat(write.get()).isEqualTo("200");
  }

  @Test
  void aSettingThatCannotBeRemovedIsNotReportedAsRemoved() {
    store.play(
        request -> {
          if (request.line().startsWith("GET")) {
            request.answer(
                200, "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>");
          } else {
            refusing(501, "NotImplemented").serve(request);
          }
        });
    assertThat(
            raw("PUT", "?versioning")
                .body(
                    "<VersioningConfiguration><Status>Suspended</Status></VersioningConfiguration>")
                .send()
                .outcome())
        .isEqualTo("501 NotImplemented");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100, 600_000})
  void aWriteIntoALockedBucketGetsAChecksumOrAnMd5(int size) {
    ChecksumStore amazon = new ChecksumStore(true);
    store.play(amazon);
    byte[] content = Scratch.bytes(size);

    raw("PUT", "/k").body(content).send().ok();
    raw("PUT", "/unsized").length(null).body(content).send().ok();
    String id = raw("POST", "/m?uploads").send().ok().all("UploadId").get(0);
    raw("PUT", "/m?partNumber=1&uploadId=" + id).body(content).send().ok();

    assertThat(List.of("/k", "/unsized", "/m"))
        .allSatisfy(
            key ->
                assertThat(amazon.stored.get("/" + bucket + key).getBytes(ISO_8859_1))
                    .isEqualTo(content));
    assertThat(
            raw("PUT", "/bad")
                .payloadHash(RawRequest.sha256(new byte[1]))
                .body(content)
                .send()
                .status())
        .isEqualTo(400);
    assertThat(amazon.stored).doesNotContainKey("/" + bucket + "/bad");
  }

  @Test
  void aQuestionThatFailsFailsNoWriteAndIsAskedAgain() {
    ChecksumStore plain = new ChecksumStore(false);
    byte[] content = Scratch.bytes(100_000);
    for (ScriptedStore.Script fault :
        List.of(request -> request.wire().close(), refusing(400, "ExpiredToken"))) {
      store.play(request -> (request.line().startsWith("GET") ? fault : plain).serve(request));
      raw("PUT", "/k").body(content).send().ok();
      String upload = "uploadId=" + raw("POST", "/m?uploads").send().ok().all("UploadId").get(0);
      raw("PUT", "/m?partNumber=1&" + upload).body(content).send().ok();
      raw("POST", "/m?" + upload).body(parts(1)).send().ok();
    }

    ChecksumStore locked = new ChecksumStore(true);
    store.play(locked);
    raw("PUT", "/k").body(content).send().ok();

    assertThat(locked.stored.get("/" + bucket + "/k").getBytes(ISO_8859_1)).isEqualTo(content);
  }

  @Test
  void minioIsAskedAboutLocksBeforeItsFirstCopyOnly() {
    store.play(request -> request.answer(200, "<Result/>", "Server: MinIO"));

    for (String key : List.of("/one", "/two")) {
      raw("PUT", key).header("x-amz-copy-source", bucket + "/k").send().ok();
    }

    assertThat(store.requests())
        .map(request -> request.line().replace(bucket, "b").replaceFirst("=.*", ""))
        .containsExactly("GET /b?object-lock", "PUT /b/one", "PUT /b/two");
  }

  @Test
  void minioNeverShowsTheUploadsOfOtherBuckets() {
    List<String> keys = List.of("team/own", "team/foreign", "team/own");
    IntFunction<String> upload =
        i ->
            "<Upload><Key>%s</Key><UploadId>%s</UploadId><StorageClass>C%d</StorageClass></Upload>"
                .formatted(
                    keys.get(i),
                    Base64.getUrlEncoder()
                        .withoutPadding()
                        .encodeToString(
                            (new UUID(0, 0) + "." + new UUID(0, i) + "x1").getBytes(ISO_8859_1)),
                    i);
    store.play(
        request ->
            request.answer(
                200,
                "<Result><IsTruncated>false</IsTruncated>"
                    + (request.line().contains("prefix=team%2Fown")
                        ? upload.apply(0)
                        : request.line().contains("prefix=")
                            ? ""
                            : upload.apply(0) + upload.apply(1) + upload.apply(2))
                    + "</Result>"));

    for (Key key :
        List.of(
            gateway.adminKey(),
            gateway.admin().keyByRule(bucket, "storage.object-editor", "team/*"))) {
      RawAnswer listing = raw("GET", "?uploads").key(key).send().ok();
      assertThat(listing.all("Key")).containsExactly("team/own");
      assertThat(listing.all("StorageClass")).containsExactly("C0");
    }
  }

  @Test
  void aStoreThatHidesItsLocksGetsAnMd5OrAChecksumOnceItHasAsked() {
    ChecksumStore amazon = new ChecksumStore(true);
    store.play(
        request ->
            (request.line().contains("object-lock") ? refusing(403, "AccessDenied") : amazon)
                .serve(request));

    assertThat(raw("PUT", "/k").body(new byte[100_000]).send().outcome())
        .isEqualTo("503 ServiceUnavailable");
    raw("PUT", "/k").body(new byte[100_000]).send().ok();
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 600_000})
  void eachPartGetsTheChecksumThatItsUploadWasBegunWith(int size) {
    ChecksumStore minio = new ChecksumStore(false);
    store.play(minio);
    String upload =
        "uploadId="
            + raw("POST", "/m?uploads")
                .header("x-amz-checksum-algorithm", "CRC32")
                .send()
                .ok()
                .all("UploadId")
                .get(0);

    raw("PUT", "/m?partNumber=1&" + upload).body(Scratch.bytes(size)).send().ok();
    raw("POST", "/m?" + upload).body(parts(1)).send().ok();

    assertThat(minio.stored.get("/" + bucket + "/m").getBytes(ISO_8859_1))
        .isEqualTo(Scratch.bytes(size));
  }

  /**
   * MinIO gives 10,000 parts unless it is told a size, and the embedded store whatever it is told.
   */
  @ParameterizedTest
  @ValueSource(ints = {50, 1000, 10_000})
  void tenThousandPartsComplete(int page) {
    store.play(
        request -> {
          request.body();
          if (!request.line().startsWith("GET")) {
            request.answer(200, "<R><UploadId>u</UploadId></R>");
            return;
          }
          int after =
              Integer.parseInt(
                  request.line().replaceFirst(".*part-number-marker=(\\d+).*|.*", "0$1"));
          request.answer(
              200,
              IntStream.rangeClosed(after + 1, after + page)
                  .mapToObj(
                      i ->
                          "<Part><PartNumber>"
                              + i
                              + "</PartNumber><ETag>"
                              + "e".repeat(200)
                              + "</ETag><Size>2</Size></Part>")
                  .collect(
                      Collectors.joining(
                          "",
                          "<R><IsTruncated>" + (after + page < 10_000) + "</IsTruncated>",
                          "</R>")));
        });
    String upload = "/k?uploadId=" + raw("POST", "/k?uploads").send().ok().all("UploadId").get(0);

    assertThat(
            raw("POST", upload)
                .header("x-amz-mp-object-size", "19998")
                .body(parts(10_000))
                .send()
                .outcome())
        .isEqualTo("400 InvalidRequest");
    raw("POST", upload).header("x-amz-mp-object-size", "20000").body(parts(10_000)).send().ok();

    assertThat(store.requests())
        .map(ScriptedStore.Request::line)
        .filteredOn(line -> line.contains("uploadId") && line.startsWith("GET"))
        .allMatch(line -> line.contains("max-parts="));
  }

  @Test
  void theAccountInAKmsArnIsHiddenAndTheArnStillWorks() {
    String document =
        "<ServerSideEncryptionConfiguration><Rule><ApplyServerSideEncryptionByDefault><KMSMasterKeyID>"
            + ARN
            + "</KMSMasterKeyID></ApplyServerSideEncryptionByDefault></Rule></ServerSideEncryptionConfiguration>";
    List<String> bodies = new CopyOnWriteArrayList<>();
    store.play(
        request -> {
          bodies.add(request.body());
          request.answer(
              200,
              request.line().contains("?encryption") ? document : "<R><UploadId>u</UploadId></R>",
              KMS_KEY + ": " + ARN);
        });
    RawAnswer setting = raw("GET", "?encryption").send().ok();
    String shown = setting.all("KMSMasterKeyID").get(0);
    assertThat(shown).doesNotContain("111122223333").endsWith(":key/1234abcd");
    assertThat(
            List.of(
                raw("GET", "/k"),
                raw("HEAD", "/k"),
                raw("PUT", "/k").body("x"),
                raw("POST", "/k?uploads"),
                raw("PUT", "/c").header("x-amz-copy-source", bucket + "/k")))
        .allSatisfy(
            request -> assertThat(request.send().ok().headers()).containsEntry(KMS_KEY, shown));

    raw("PUT", "?encryption").body(setting.body()).send().ok();
    raw("PUT", "/again").header(KMS_KEY, shown).body("x").send().ok();

    assertThat(bodies).anyMatch(body -> body.contains(ARN));
    assertThat(store.requests()).anyMatch(request -> ARN.equals(request.headers().get(KMS_KEY)));
    assertThat(
            raw("PUT", "/k")
                .header(KMS_KEY, shown.replaceFirst("rg-.{8}", "rg-00000000"))
                .send()
                .outcome())
        .isEqualTo("400 InvalidArgument");
  }

  @Test
  void onlyTheCallersOwnFaultIsA400ToAHead() {
    store.play(refusing(400, "ExpiredToken"));
    assertThat(
            List.of(
                raw("HEAD", "/k"),
                raw("HEAD", ""),
                raw("GET", "/k?acl"),
                raw("PUT", "/k?acl").header("x-amz-acl", "private")))
        .map(request -> request.send().status())
        .containsOnly(502);

    store.play(refusing(400, "InvalidRequest"));
    assertThat(raw("HEAD", "/k").send().status()).isEqualTo(400);
    raw("GET", "/k?acl").send().ok();
  }

  /** Google Cloud Storage unpacks for whoever does not accept gzip. */
  @Test
  void theClientsOwnAcceptEncodingDecides() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write("plain".getBytes(UTF_8));
    }
    store.play(
        request -> {
          boolean gone = request.line().endsWith("/gone");
          if (request.headers().getOrDefault("accept-encoding", "").contains("gzip")) {
            request.answer(gone ? 404 : 200, packed.toString(ISO_8859_1), "Content-Encoding: gzip");
          } else if (gone) {
            StoreModel.refuse(request, 404, "NoSuchKey", "");
          } else {
            request.answer(200, "plain");
          }
        });

    assertThat(raw("GET", "/k").unsignedHeader("Accept-Encoding", "gzip").send().bytes())
        .isEqualTo(packed.toByteArray());
    assertThat(raw("HEAD", "/k").header("Accept-Encoding", "gzip").send().headers())
        .containsEntry("content-encoding", "gzip");
    assertThat(raw("GET", "/k").header("Accept-Encoding", "identity").send().body())
        .isEqualTo("plain");
    assertThat(raw("GET", "/k").send().body()).isEqualTo("plain");
    assertThat(raw("GET", "/gone").header("Accept-Encoding", "gzip").send().outcome())
        .isEqualTo("404 NoSuchKey");
    raw("GET", "?list-type=2").header("Accept-Encoding", "gzip").send();
    assertThat(store.requests())
        .filteredOn(request -> request.line().contains("list-type"))
        .noneMatch(request -> request.headers().containsKey("accept-encoding"));
  }
}
