package dev.rolegate.it.backend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.support.BodyMode;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.Unchecked;
import dev.rolegate.it.support.Wire;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What exactly the store is sent, and what becomes of answers that no real store gives on demand.
 */
class ScriptedStoreIT {
  private static final String PARTS =
      "<C><Part><PartNumber>1</PartNumber><ETag>e</ETag><ChecksumCRC32>NSRBwg==</ChecksumCRC32></Part></C>";
  private static ScriptedStore store;
  private static Gateway gateway;

  @BeforeAll
  static void start() {
    store = new ScriptedStore().withoutLocks();
    gateway = store.front(Gateway.builder().with("--backend-checksums", "off"));
  }

  @AfterAll
  static void stop() throws IOException {
    gateway.close();
    store.close();
  }

  @BeforeEach
  void reset() {
    store.reset();
  }

  private static String uploadId() {
    store.play(request -> request.answer(200, "<R><UploadId>theirs</UploadId></R>"));
    return gateway
        .raw("POST", "/bucket/k?uploads")
        .header("x-amz-checksum-algorithm", "CRC32")
        .send()
        .all("UploadId")
        .get(0);
  }

  @Test
  void theStoresRequestIsBuiltAfreshFromTheAllowlist() {
    gateway
        .raw("PUT", "/bucket/a+b(%c3%a9)?x-id=PutObject")
        .body("x")
        .header("Accept-Encoding", "gzip")
        .header("x-amz-meta-a", "1  2")
        .header("Content-Type", "text/plain")
        .header("x-amz-acl", "private")
        .header("x-amz-unheard-of", "1")
        .unsignedHeader("x-minio-source-mtime", "1")
        .unsignedHeader("x-rgw-object-type", "1")
        .unsignedHeader("X-Forwarded-For", "10.0.0.1")
        .unsignedHeader("Cookie", "c")
        .send()
        .ok();

    ScriptedStore.Request sent = store.requests().get(0);
    assertThat(sent.line()).isEqualTo("PUT /bucket/a%2Bb%28%C3%A9%29");
    assertThat(sent.headers())
        .containsOnlyKeys(
            "authorization",
            "host",
            "content-length",
            "content-type",
            "x-amz-content-sha256",
            "x-amz-date",
            "x-amz-meta-a")
        .containsEntry("x-amz-meta-a", "1  2");
    assertThat(sent.headers().get("authorization"))
        .contains(
            "Credential=" + ScriptedStore.KEY.id(),
            "SignedHeaders=content-type;host;x-amz-content-sha256;x-amz-date;x-amz-meta-a,");
  }

  @Test
  void everyConditionAndCustomerKeyOfAReadIsSent() {
    Map<String, String> headers = new HashMap<>(Feature.customerKey());
    List.of(
            "if-match",
            "if-none-match",
            "if-modified-since",
            "if-unmodified-since",
            "if-range",
            "range")
        .forEach(name -> headers.put(name, "of " + name));
    RawRequest request =
        gateway
            .raw("GET", "/bucket/k?versionId=v&partNumber=2&response-expires=a%20b&v=3")
            .presigned(60);
    headers.forEach(request::header);

    request.send().ok();

    assertThat(store.requests().get(0).line())
        .isEqualTo("GET /bucket/k?partNumber=2&response-expires=a%20b&versionId=v");
    assertThat(store.requests().get(0).headers()).containsAllEntriesOf(headers);
  }

  @Test
  void theSourceOfACopyIsWrittenAfresh() {
    gateway.raw("PUT", "/bucket/k").header("x-amz-copy-source", "bucket%2Fa+b").send().ok();

    assertThat(store.requests().get(0).headers())
        .containsEntry("x-amz-copy-source", "/bucket/a%2Bb");
  }

  @Test
  void abandonedTransfersLeakNoBuffers() throws IOException {
    // Too little direct memory for the leaks of these transfers, if there were any.
    try (ScriptedStore slow = new ScriptedStore();
        Gateway tight =
            slow.front(
                Gateway.builder()
                    .jvm(
                        List.of(
                            "-XX:MaxDirectMemorySize=24m",
                            "-Dio.netty.leakDetection.level=paranoid",
                            "-Xmx48m")))) {
      slow.play(
          request -> {
            request.wire().write("HTTP/1.1 200 OK\r\nContent-Length: 100000000000\r\n\r\n");
            while (true) {
              request.wire().out().write(new byte[1 << 20]);
            }
          });
      for (int i = 0; i < 60; i++) {
        try (Wire wire = new Wire(tight.url())) {
          wire.write(tight.raw("GET", "/bucket/k").head());
          wire.write(tight.raw("PUT", "/bucket/k").length("1000000").head());
          wire.write(new byte[100_000]);
          assertThat(wire.readHead().status()).isEqualTo(200);
          Unchecked.run(() -> Thread.sleep(30));
        }
      }
    }
  }

  @Test
  void anOlderStoreHearsNothingOfChecksumsAndGetsAnMd5() throws Exception {
    String id = uploadId();
    assertThat(store.requests().get(0).headers()).doesNotContainKey("x-amz-checksum-algorithm");
    List<String> bodies = new CopyOnWriteArrayList<>();
    store.play(
        request -> {
          bodies.add(request.body());
          request.answer(200, "<R/>");
        });

    BodyMode.SIGNED_CHUNKS_WITH_TRAILER
        .put(gateway.raw("PUT", "/bucket/k?partNumber=1&uploadId=" + id), Scratch.bytes(600_000))
        .send()
        .ok();
    gateway.raw("POST", "/bucket/k?uploadId=" + id).body(PARTS).send().ok();

    assertThat(bodies.get(0).getBytes(ISO_8859_1)).isEqualTo(Scratch.bytes(600_000));
    assertThat(bodies.get(1)).contains("<ETag>e</ETag>").doesNotContain("Checksum");
    assertThat(store.requests())
        .flatMap(request -> request.headers().keySet())
        .noneMatch(name -> name.matches(".*(checksum|trailer|encoding).*"));
    assertThat(store.requests().get(1).headers())
        .containsEntry(
            "content-md5",
            Base64.getEncoder()
                .encodeToString(
                    MessageDigest.getInstance("MD5").digest(bodies.get(1).getBytes(ISO_8859_1))));
  }

  @Test
  void theStoreNeverGetsTheLastByteOfABadBodyOrTheHeadOfAnEmptyOne() throws Exception {
    CompletableFuture<Integer> received = new CompletableFuture<>();
    store.play(request -> received.complete(request.wire().in().readNBytes(600_000).length));
    String wrong = RawRequest.sha256(new byte[1]);

    assertThat(gateway.raw("PUT", "/bucket/empty").payloadHash(wrong).send().status())
        .isEqualTo(400);
    assertThat(
            gateway
                .raw("PUT", "/bucket/k")
                .payloadHash(wrong)
                .body(new byte[600_000])
                .send()
                .status())
        .isEqualTo(400);

    assertThat(received.get(60, TimeUnit.SECONDS)).isLessThan(600_000);
    assertThat(store.requests()).map(ScriptedStore.Request::line).containsExactly("PUT /bucket/k");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTrickleIsPassedOnAsItComesAndSoIsTheErrorAfterIt(boolean complete) throws Exception {
    RawRequest request =
        complete
            ? gateway.raw("POST", "/bucket/k?uploadId=" + uploadId()).body(PARTS)
            : gateway.raw("PUT", "/bucket/k").header("x-amz-copy-source", "bucket/a");
    Semaphore seen = new Semaphore(0);
    store.play(
        sent -> {
          sent.body();
          String error =
              "<Error><Code>InternalError</Code><Message>on"
                  + " 127.0.0.1</Message><HostId>node-7</HostId></Error>";
          for (String piece :
              List.of(
                  "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n",
                  "1\r\n \r\n",
                  "1\r\n \r\n")) {
            sent.wire().write(piece);
            seen.acquire();
          }
          sent.wire().write(Integer.toHexString(error.length()) + "\r\n" + error + "\r\n0\r\n\r\n");
        });

    try (Wire wire = new Wire(gateway.url())) {
      wire.write(request.head());
      wire.write(request.wireBody());
      RawAnswer head = wire.readHead();
      assertThat(head.status()).isEqualTo(200);
      for (int i = 0; i < 2; i++) {
        seen.release();
        assertThat(wire.readChunk()).isEqualTo(" ");
      }
      seen.release();
      assertThat(wire.readBody(head.headers()))
          .startsWith("<Error><Code>InternalError</Code>")
          .doesNotContain("127.0.0.1", "node-7");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "403, InvalidAccessKeyId",
    "403, SignatureDoesNotMatch",
    "403, AccessDenied",
    "400, AuthorizationHeaderMalformed",
    "301, PermanentRedirect",
    "307, TemporaryRedirect"
  })
  void theStoreRefusingTheGatewayIsABadGatewayAndALogLine(int status, String code) {
    store.play(
        request ->
            request.answer(
                status,
                "<Error><Code>"
                    + code
                    + "</Code><Message>for"
                    + " STOREKEYID</Message><Endpoint>inner.example</Endpoint></Error>",
                "Location: http://inner.example/"));

    RawAnswer answer = gateway.raw("GET", "/bucket/k").send();

    assertThat(answer.outcome()).isEqualTo("502 BadGateway");
    assertThat(answer.toString()).doesNotContain("STOREKEYID", "inner.example");
    assertThat(gateway.raw("HEAD", "/bucket/k").send().status()).isEqualTo(502);
    Unchecked.await(
        "the log line",
        () ->
            gateway
                .log()
                .contains("refused the gateway's own request with " + status + " " + code));
  }

  @Test
  void aStoreThatIgnoresASubresourceIsNeverSentIt() {
    store.play(
        request ->
            request.answer(
                200,
                request.line().startsWith("GET /bucket?")
                    ? "<ListBucketResult><Key>hidden</Key></ListBucketResult>"
                    : "o",
                "ETag: \"e\""));

    assertThat(
            List.of(
                gateway.raw("GET", "/bucket?encryption"),
                gateway.raw("DELETE", "/bucket?encryption"),
                gateway
                    .raw("PUT", "/bucket/k?legal-hold")
                    .body("<LegalHold><Status>ON</Status></LegalHold>")))
        .map(request -> request.send().outcome())
        .containsExactly(
            "404 ServerSideEncryptionConfigurationNotFoundError", "204", "501 NotImplemented");
    assertThat(store.requests()).hasSize(2).allMatch(request -> request.line().startsWith("GET "));
  }

  @Test
  void aPlainRestoreIsForwardedAndOneThatWritesElsewhereIsNot() {
    store.play(
        request -> request.answer(request.body().contains("<Days>2</Days>") ? 202 : 400, ""));

    assertThat(
            gateway
                .raw("POST", "/bucket/k?restore")
                .body("<RestoreRequest><Days>2</Days></RestoreRequest>")
                .send()
                .status())
        .isEqualTo(202);
    assertThat(
            gateway
                .raw("POST", "/bucket/k?restore")
                .body("<RestoreRequest><OutputLocation/></RestoreRequest>")
                .send()
                .status())
        .isEqualTo(501);
    assertThat(store.requests()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Content-Length: 100\r\n\r\nhalf",
        "Transfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n"
      })
  void aDownloadThatTheStoreCutsIsCutForTheClient(String rest) {
    store.play(
        request -> {
          request.wire().write("HTTP/1.1 200 OK\r\n" + rest);
          request.wire().close();
        });

    assertThatThrownBy(() -> gateway.raw("GET", "/bucket/k").send())
        .hasRootCauseInstanceOf(EOFException.class);
  }

  @Test
  void aClientThatLeavesADownloadFreesTheStoresConnection() throws Exception {
    CompletableFuture<Boolean> cut = new CompletableFuture<>();
    store.play(request -> cut.complete(request.flood() != null));
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(gateway.raw("GET", "/bucket/k").head());
      assertThat(wire.readHead().status()).isEqualTo(200);
    }

    assertThat(cut.get(60, TimeUnit.SECONDS)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"404, 404 NoSuchUpload", "200, 502 BadGateway"})
  void anAnswerBeforeTheBodyIsWholeIsNeverASuccess(int status, String outcome) {
    store.play(
        request -> {
          request.answer(status, "<Error><Code>NoSuchUpload</Code></Error>");
          request.wire().in().transferTo(OutputStream.nullOutputStream());
        });

    assertThat(
            gateway
                .raw("PUT", "/bucket/k")
                .payloadHash("UNSIGNED-PAYLOAD")
                .length("1000000")
                .body(new byte[100_000])
                .send()
                .outcome())
        .isEqualTo(outcome);
  }

  @Test
  void aStoreThatHangsUpIsUnavailableAndNotReady() {
    store.play(request -> request.wire().close());

    assertThat(gateway.raw("GET", "/bucket/k").send().outcome())
        .isEqualTo("503 ServiceUnavailable");
    assertThat(gateway.raw("PUT", "/bucket/k").body(new byte[600_000]).send().outcome())
        .isEqualTo("503 ServiceUnavailable");
    assertThat(gateway.raw("PUT", "/new-bucket").send().outcome())
        .isEqualTo("503 ServiceUnavailable");
    assertThat(new RawRequest(gateway.adminUrl(), "GET", "/healthz").send().status())
        .isEqualTo(200);
    assertThat(new RawRequest(gateway.adminUrl(), "GET", "/readyz").send().status()).isEqualTo(503);

    store.reset();
    Unchecked.await(
        "readiness",
        () -> new RawRequest(gateway.adminUrl(), "GET", "/readyz").send().status() == 200);
  }
}
