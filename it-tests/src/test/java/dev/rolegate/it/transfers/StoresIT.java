package dev.rolegate.it.transfers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.stores.Site;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.Wire;
import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several stores behind one endpoint. */
class StoresIT {
  private static final byte[] CONTENT = Scratch.bytes(700_000);
  private static ScriptedStore slow;
  private static Gateway gateway;

  @BeforeAll
  static void start() {
    slow = new ScriptedStore();
    gateway =
        Gateway.builder()
            .with(
                "--config",
                Estate.config(
                    Map.of(
                        "slow",
                        slow.url(),
                        "down",
                        URI.create("http://127.0.0.1:" + Scratch.freePort()))))
            .start();
    gateway.admin().post("/v1/adopt", "{'names': ['bucket'], 'store': 'slow'}").ok();
  }

  @AfterAll
  static void stop() throws IOException {
    gateway.assertIdleButForClients();
    gateway.close();
    slow.close();
  }

  private static RawRequest copy(String from, String to) {
    return gateway.raw("PUT", "/" + to).header("x-amz-copy-source", from);
  }

  @Test
  void aBucketLivesOnTheStoreThatWasChosen() {
    String usual = Scratch.name();
    String far = Scratch.name();
    gateway.raw("PUT", "/" + usual).send().ok();
    gateway.cli("bucket", "create", far, "--store", "far").ok();
    Stream.of(usual, far)
        .forEach(bucket -> gateway.raw("PUT", "/" + bucket + "/k").body(CONTENT).send().ok());
    assertThat(List.of(Estate.NEAR.stored(usual, "k"), Estate.FAR.stored(far, "k")))
        .containsOnly(CONTENT);
    JsonNode exported = gateway.admin().get("/v1/export").ok();
    assertThat(
            Stream.of(usual, far)
                .map(bucket -> exported.at("/buckets/" + bucket + "/store").asText()))
        .containsExactly("", "far");
    assertThat(gateway.admin().apply(exported.toString()).ok().get("changes")).isEmpty();
    assertThat(gateway.admin().apply("buckets: {" + far + ": {store: near}}").problem())
        .contains("is on the store far");
    assertThat(
            gateway
                .admin()
                .post("/v1/buckets", "{'name': 'elsewhere', 'store': 'http://127.0.0.1:1'}")
                .problem())
        .contains("400 there is no store");
    assertThat(gateway.cli("store", "list").ok())
        .containsPattern("down +false +false")
        .containsPattern("near +true +true")
        .doesNotContain("127.0.0.1");
    assertThat(
            gateway
                .admin()
                .post("/v1/adopt", "{'names': ['" + usual + "'], 'store': 'twin'}")
                .ok()
                .at("/skipped/" + usual)
                .asText())
        .contains("the store near has that name");
  }

  @ParameterizedTest
  @CsvSource({"near,far", "far,near", "near,twin"})
  void aCopyBetweenStoresIsAsOneWithinAStore(String fromStore, String toStore) {
    String from = Estate.bucketOn(fromStore, gateway);
    String to = Estate.bucketOn(toStore, gateway);
    Site destination = Estate.site(toStore);
    String source = from + "/" + RawRequest.encode("a b+é%");
    String etag =
        gateway
            .raw("PUT", "/" + source)
            .header("Content-Type", "text/csv")
            .header("Content-Encoding", "gzip")
            .header("x-amz-meta-by", "me")
            .body(CONTENT)
            .send()
            .ok()
            .headers()
            .get("etag");
    assertThat(
            copy(source, to + "/kept")
                .header("x-amz-meta-by", "ignored")
                .send()
                .ok()
                .all("ETag")
                .get(0))
        .contains(etag.replace("\"", ""));
    copy(source, to + "/replaced")
        .header("x-amz-metadata-directive", "REPLACE")
        .header("x-amz-meta-new", "1")
        .send()
        .ok();
    assertThat(gateway.raw("HEAD", "/" + to + "/kept").send().headers())
        .containsEntry("content-type", "text/csv")
        .containsEntry("content-encoding", "gzip")
        .containsEntry("x-amz-meta-by", "me");
    assertThat(gateway.raw("HEAD", "/" + to + "/replaced").send().headers())
        .containsEntry("x-amz-meta-new", "1")
        .doesNotContainKeys("x-amz-meta-by", "content-encoding");
    String upload =
        to
            + "/parts?uploadId="
            + gateway.raw("POST", "/" + to + "/parts?uploads").send().all("UploadId").get(0);
    String part =
        copy(source, upload + "&partNumber=1")
            .header("x-amz-copy-source-range", "bytes=5-99")
            .send()
            .ok()
            .all("ETag")
            .get(0);
    gateway
        .raw("POST", "/" + upload)
        .body(
            "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>"
                + part
                + "</ETag></Part></CompleteMultipartUpload>")
        .send()
        .ok();
    assertThat(
            List.of(
                destination.stored(to, "kept"),
                destination.stored(to, "replaced"),
                destination.stored(to, "parts")))
        .containsExactly(CONTENT, CONTENT, Arrays.copyOfRange(CONTENT, 5, 100));
    Key writer = gateway.admin().keyWith("storage.editor", "bucket/" + to);
    destination.assertUnchanged(
        to,
        () ->
            assertThat(
                    Stream.of(
                            copy(source, to + "/k").key(writer),
                            copy(from + "/absent", to + "/k"),
                            copy(source, to + "/k").header("x-amz-copy-source-if-none-match", etag))
                        .map(request -> request.send().outcome()))
                .containsExactly("403 AccessDenied", "404 NoSuchKey", "412 PreconditionFailed"));
  }

  @Test
  void aSourceThatBreaksLeavesTheOldObjectAndItsCommandsStayBehind() {
    String to = Estate.bucketOn("near", gateway);
    slow.play(
        request ->
            request.answer(
                200, "old", "x-amz-meta-snowball-auto-extract: true", "x-amz-meta-kept: 1"));
    copy("bucket/k", to + "/k").send().ok();
    assertThat(gateway.raw("HEAD", "/" + to + "/k").send().headers())
        .containsKey("x-amz-meta-kept")
        .doesNotContainKey("x-amz-meta-snowball-auto-extract");
    slow.play(
        request -> {
          request.wire().write("HTTP/1.1 200 OK\r\nContent-Length: 900000\r\n\r\n");
          request.wire().write(CONTENT);
          request.wire().close();
        });
    assertThat(copy("bucket/k", to + "/k").send().outcome()).isEqualTo("503 ServiceUnavailable");
    assertThat(Estate.NEAR.stored(to, "k")).asString(UTF_8).isEqualTo("old");
    slow.reset();
  }

  @Test
  void aHungStoreHoldsUpNoOtherAndALongCopyKeepsItsClientWaiting() throws Exception {
    String to = Estate.bucketOn("near", gateway);
    CountDownLatch released = new CountDownLatch(1);
    slow.play(
        request -> {
          released.await();
          request.answer(
              request.line().endsWith("/absent") ? 404 : 200,
              request.line().endsWith("/k") ? "late" : "<Result/>");
        });
    try (Wire good = new Wire(gateway.url());
        Wire bad = new Wire(gateway.url())) {
      good.write(copy("bucket/k", to + "/k").head());
      bad.write(copy("bucket/absent", to + "/absent").head());
      CompletableFuture<?> stuck =
          CompletableFuture.runAsync(
              () -> gateway.admin().post("/v1/buckets", "{'name': 'stuck', 'store': 'slow'}"));
      assertThat(gateway.admin().post("/v1/buckets", "{'name': 'lost', 'store': 'down'}").status())
          .isEqualTo(503);
      String other = "/" + Scratch.name();
      Stream.of("PUT", "GET", "DELETE").forEach(method -> gateway.raw(method, other).send().ok());
      assertThat(gateway.unsigned("/readyz").ok().body()).contains("degraded");
      List<RawAnswer> heads = List.of(good.readHead().ok(), bad.readHead().ok());
      released.countDown();
      assertThat(good.readBody(heads.get(0).headers()))
          .matches("(?s)<\\?xml.* <CopyObjectResult.*");
      assertThat(bad.readBody(heads.get(1).headers())).contains("<Error>");
      stuck.get();
    } finally {
      slow.reset();
    }
    assertThat(gateway.raw("GET", "/" + to).send().all("Key")).containsExactly("k");
  }

  @Test
  void aSwapExchangesTheObjectsAndKeepsNamesAndPermits() {
    String data = Estate.bucketOn("far", gateway);
    String next = Estate.bucketOn("near", gateway);
    Key user = gateway.admin().keyWith("admin", "bucket/" + data);
    Stream.of(data, next)
        .forEach(bucket -> gateway.raw("PUT", "/" + bucket + "/k").body(bucket).send().ok());
    assertThat(
            gateway
                .as(user)
                .post("/v1/buckets/" + data + "/swap", "{'bucket': '" + next + "'}")
                .status())
        .isEqualTo(403);
    String upload =
        gateway.raw("POST", "/" + next + "/p?uploads").send().ok().all("UploadId").get(0);
    try (Wire late = new Wire(gateway.url())) {
      late.write(
          gateway
              .raw("PUT", "/" + data + "/late")
              .unsignedHeader("Expect", "100-continue")
              .body("x")
              .head());
      late.read("PUT");
      gateway.cli("bucket", "swap", data, next).ok();
      late.write("x");
      assertThat(late.read("PUT").outcome()).isEqualTo("503 ServiceUnavailable");
    }
    assertThat(gateway.raw("GET", "/" + data + "/k").key(user).send().body()).isEqualTo(next);
    assertThat(gateway.raw("GET", "/" + next + "/k").key(user).send().status()).isEqualTo(403);
    assertThat(
            gateway
                .raw("PUT", "/" + next + "/p?partNumber=1&uploadId=" + upload)
                .body("x")
                .send()
                .outcome())
        .isEqualTo("404 NoSuchUpload");
    copy(data + "/k", data + "/team/copy").key(user).send().ok();
    Key narrow = gateway.admin().keyByRule(data, "storage.viewer", "team/*");
    assertThat(
            Stream.of(
                    gateway.raw("GET", "/" + data),
                    gateway.raw("GET", "/" + data + "?list-type=2").key(narrow),
                    gateway.raw("POST", "/" + data + "/p?uploads"),
                    gateway.raw("GET", "/" + data + "?uploads"))
                .map(request -> request.send().ok().body()))
        .allSatisfy(body -> assertThat(body).contains(">" + data + "<").doesNotContain(next));
    gateway.cli("bucket", "purge", next).ok();
    assertThat(Estate.NEAR.stored(next, "team/copy")).asString(UTF_8).isEqualTo(next);
    assertThat(Estate.FAR.gateway().raw("GET", "/" + data).send().status()).isEqualTo(404);
    assertThat(gateway.raw("PUT", "/" + next).send().outcome())
        .isEqualTo("409 BucketAlreadyExists");
    assertThat(gateway.admin().post("/v1/adopt", "{'names': ['" + next + "']}").ok().get("adopted"))
        .isEmpty();
  }
}
