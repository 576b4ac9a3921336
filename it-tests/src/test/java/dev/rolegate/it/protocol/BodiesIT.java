package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.BodyMode;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;

/** Every body mode stores exactly its content, and no damaged body replaces an object. */
class BodiesIT extends OnEveryStore {
  /** Empty, read whole before it is sent, and streamed. */
  private static final List<Integer> SIZES = List.of(0, 1000, 600_000);

  @ParameterizedTest
  @EnumSource
  void everyModeStoresTheContentAndNeverTheFraming(BodyMode mode) {
    for (Gateway port : List.of(gateway, site.secureGateway())) {
      String own = port.admin().newBucket();
      for (int size : SIZES) {
        byte[] content = Scratch.bytes(size);
        for (String length : Arrays.asList("", null)) {
          String target = "/" + own + "/" + Scratch.name();
          RawAnswer answer = mode.put(port.raw("PUT", target).length(length), content).send().ok();
          RawAnswer stored = port.raw("GET", target).send();
          assertThat(stored.bytes())
              .as("%d bytes to %s, length '%s'", size, port.url(), length)
              .isEqualTo(content);
          assertThat(answer.headers())
              .containsEntry("x-amz-checksum-crc32", BodyMode.checksum("CRC32", content));
          assertThat(stored.headers()).doesNotContainKey("content-encoding");
        }
      }
      port.assertHealthy();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 600_000})
  void anObjectKeepsItsOwnEncodingAndIsNeverDecompressed(int size) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
      out.write(Scratch.bytes(size));
    }
    s3.putObject(
        put -> put.bucket(bucket).key("k").contentEncoding("gzip"),
        RequestBody.fromBytes(zipped.toByteArray()));

    RawAnswer answer = raw("GET", "/k").send();

    assertThat(answer.headers()).containsEntry("content-encoding", "gzip");
    assertThat(answer.bytes()).isEqualTo(zipped.toByteArray());
  }

  @Test
  void aBodyThatClaimsToBeAFormIsStillJustBytes() {
    raw("PUT", "/k")
        .header("Content-Type", "application/x-www-form-urlencoded")
        .body("acl=public-read&b=%zz")
        .send()
        .ok();

    assertThat(site.stored(bucket, "k")).asString(UTF_8).isEqualTo("acl=public-read&b=%zz");
  }

  @ParameterizedTest
  @EnumSource
  void aDamagedBodyLeavesTheOldObject(BodyMode mode) {
    put("k", "old");
    List<UnaryOperator<String>> damages = new ArrayList<>();
    damages.add(wire -> wire + "x");
    damages.add(wire -> wire.isEmpty() ? "x" : wire.substring(0, wire.length() - 1));
    damages.add(wire -> wire.isEmpty() ? "x" : wire.substring(0, wire.length() / 2));
    damages.add(wire -> wire.isEmpty() ? "x" : flip(wire, wire.length() / 2));
    if (mode.isChunked()) {
      // The last signature, or else the checksum.
      damages.add(wire -> flip(wire, wire.length() - 9));
    }

    for (int size : SIZES) {
      for (String length : Arrays.asList("", null)) {
        assertRefused(
            "40[03] \\w+",
            damages.stream()
                .flatMap(
                    damage ->
                        Stream.of("/k", "/new/folder/k")
                            .map(
                                key ->
                                    mode.put(
                                        raw("PUT", key).length(length),
                                        Scratch.bytes(size),
                                        damage)))
                .toArray(RawRequest[]::new));
      }
    }
    assertThat(site.stored(bucket, "k")).asString(UTF_8).isEqualTo("old");
  }

  @Test
  void eachBrokenPromiseHasS3sOwnCode() {
    put("k", "old");
    for (int size : SIZES) {
      byte[] content = Scratch.bytes(size);
      Supplier<RawRequest> put = () -> raw("PUT", "/k").body(content);

      assertRefused(
          "400 XAmzContentSHA256Mismatch", put.get().payloadHash(RawRequest.sha256(new byte[1])));
      assertRefused(
          "400 BadDigest",
          put.get().header("Content-MD5", "AAAAAAAAAAAAAAAAAAAAAA=="),
          put.get().header("x-amz-checksum-crc32c", "AQAAAA=="));
      assertRefused(
          "403 SignatureDoesNotMatch",
          BodyMode.SIGNED_CHUNKS.put(
              raw("PUT", "/k"),
              content,
              wire ->
                  wire.replaceFirst(
                      "signature=[0-9a-f]{64}\r\n\r\n$",
                      "signature=" + "0".repeat(64) + "\r\n\r\n")));
    }
  }

  @Test
  void aClientThatLeavesMidBodyLeavesTheOldObject() {
    put("k", "old");
    RawRequest request = raw("PUT", "/k").payloadHash("UNSIGNED-PAYLOAD").length("20000001");

    site.assertUnchanged(
        bucket,
        () -> {
          try (Wire wire = new Wire(gateway.url())) {
            wire.write(request.head());
            wire.write(Scratch.bytes(20_000_000));
          }
          assertThat(raw("GET", "/k").send().body()).isEqualTo("old");
        });
  }

  @Test
  void aBodyHeldBackCannotLandInALaterBucketOfTheSameName() {
    RawRequest request =
        raw("PUT", "/k")
            .payloadHash("UNSIGNED-PAYLOAD")
            .length("3")
            .unsignedHeader("Expect", "100-continue");
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(request.head());
      assertThat(wire.read("PUT").status()).isEqualTo(100);
      s3.deleteBucket(delete -> delete.bucket(bucket));
      s3.createBucket(create -> create.bucket(bucket));

      site.assertUnchanged(
          bucket,
          () -> {
            wire.write("old");
            assertThat(wire.read("PUT").outcome()).isEqualTo("404 NoSuchBucket");
          });
    }
  }

  @Test
  void absurdSizesAndFramingGetAQuickError() {
    Supplier<RawRequest> chunks =
        () -> raw("PUT", "/k").payloadHash("STREAMING-UNSIGNED-PAYLOAD-TRAILER");

    assertRefused(
        "4\\d\\d [A-Za-z]+",
        raw("PUT", "/k").length("-1"),
        raw("PUT", "/k").length("9223372036854775807"),
        raw("PUT", "/k").length("99999999999999999999999"),
        raw("PUT", "/k").length("6000000000"),
        raw("PUT", "/k").body("0\r\n\r\n").unsignedHeader("Transfer-Encoding", "chunked"),
        raw("PUT", "/k").unsignedHeader("Content-Length", "5"),
        raw("PUT", "/k").edit(head -> head.replace("Content-Length: 0\r\n", "")),
        raw("PUT", "/k").unsignedHeader("X-Long", "x".repeat(40_000)),
        raw("PUT", "/k")
            .body("zz\r\n")
            .edit(head -> head.replace("Content-Length: 4", "Transfer-Encoding: chunked")),
        raw("PUT", "/k")
            .body("1;" + "x".repeat(20_000))
            .edit(head -> head.replace("Content-Length: 20002", "Transfer-Encoding: chunked")),
        chunks.get().header("x-amz-decoded-content-length", "-1"),
        chunks.get().header("x-amz-decoded-content-length", "999999999999999999"),
        chunks.get().header("x-amz-decoded-content-length", "1000000").body("7fffffffffffffff\r\n"),
        chunks
            .get()
            .header("x-amz-decoded-content-length", "1000000")
            .length("1000000000")
            .body("1;" + "x".repeat(20_000)),
        raw("POST", "?delete").length("1000000000"),
        raw("POST", "?delete").length(null).body(new byte[5 << 20]),
        raw("POST", "?delete")
            .body("<!DOCTYPE d [<!ENTITY a 'k'>]><Delete><Object><Key>&a;</Key></Object></Delete>"),
        raw("POST", "?delete").body("<a>".repeat(100_000)));
  }

  private static String flip(String wire, int at) {
    return wire.substring(0, at) + (wire.charAt(at) == 'a' ? 'b' : 'a') + wire.substring(at + 1);
  }
}
