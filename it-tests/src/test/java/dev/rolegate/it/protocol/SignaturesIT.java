package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.BodyMode;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import java.net.URL;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

class SignaturesIT extends OnEveryStore {
  private static final byte[] CONTENT = Scratch.bytes(100_000);

  @Test
  void headerBytesAreCanonicalizedForTheSignatureOnly() {
    String accented = new String("café 表".getBytes(UTF_8), ISO_8859_1);
    raw("PUT", "/k")
        .body("x")
        .header("x-amz-meta-spaces", "a   b")
        .header("x-amz-meta-quoted", "\"a   b\"")
        .header("x-amz-meta-twice", "one")
        .header("x-amz-meta-twice", "two")
        .header("Content-Disposition", "attachment; filename=" + accented)
        .header("Accept-Encoding", "gzip, identity")
        .send()
        .ok();

    assertThat(raw("HEAD", "/k").send().headers())
        .containsEntry("x-amz-meta-spaces", "a   b")
        .containsEntry("x-amz-meta-quoted", "\"a   b\"")
        .containsEntry("x-amz-meta-twice", "one,two")
        .containsEntry("content-disposition", "attachment; filename=" + accented);
  }

  @Test
  void metadataBeyondAsciiIsAccepted() {
    String accented = new String("café".getBytes(UTF_8), ISO_8859_1);
    raw("PUT", "/k").body("x").header("x-amz-meta-name", accented).send().ok();

    assertThat(raw("HEAD", "/k").send().headers().get("x-amz-meta-name"))
        .isIn(accented, "=?UTF-8?q?caf=C3=A9?=");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gateway.test", "gateway.test:80", "gateway.test:9000", "[::1]:9000"})
  void hostIsVerifiedAsReceived(String host) {
    assertThat(raw("GET", "").header("Host", host).send().outcome()).isEqualTo("200");
    assertRefused(
        "403 SignatureDoesNotMatch",
        raw("PUT", "/k")
            .header("Host", host)
            .edit(head -> head.replace("Host: " + host, "Host: other")));
  }

  @Test
  void theAuthorizationHeaderMayLackSpacesAndDateMayStandIn() {
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    String date = DateTimeFormatter.RFC_1123_DATE_TIME.format(now.atZone(ZoneOffset.UTC));

    assertThat(raw("GET", "").edit(head -> head.replace(", S", ",S")).send().outcome())
        .isEqualTo("200");
    assertThat(raw("GET", "").at(now).header("Date", date).send().outcome()).isEqualTo("200");
  }

  @Test
  void twoSignaturesAreRefused() {
    assertRefused(
        "400 InvalidArgument",
        raw("PUT", "/k")
            .presigned(60)
            .unsignedHeader("Authorization", "AWS4-HMAC-SHA256 Credential=x"),
        raw("PUT", "/k").edit(head -> head.replaceFirst("(Authorization: .*\r\n)", "$1$1")));
  }

  @Test
  void aMismatchShowsTheCanonicalRequestUnderARequestId() {
    RawAnswer answer =
        raw("GET", "/k")
            .header("Accept-Encoding", "gzip")
            .edit(head -> head.replace("gzip", "br"))
            .send();

    assertThat(answer.outcome()).isEqualTo("403 SignatureDoesNotMatch");
    assertThat(answer.all("CanonicalRequest").get(0))
        .startsWith("GET\n/" + bucket + "/k\n\naccept-encoding:br\n");
    assertThat(answer.all("RequestId")).containsExactly(answer.headers().get("x-amz-request-id"));
  }

  @Test
  void whatTheSignatureDoesNotListIsRefused() {
    put("secret", "secret");

    assertRefused(
        "403 AccessDenied",
        raw("PUT", "/k").unsignedHeader("x-amz-meta-added", "later"),
        raw("PUT", "/k").presigned(60).unsignedHeader("x-amz-copy-source", bucket + "/secret"),
        raw("PUT", "/k").edit(head -> head.replace("SignedHeaders=host;", "SignedHeaders=")));
    assertThat(
            raw("PUT", "/k")
                .presigned(60)
                .unsignedHeader("x-amz-content-sha256", "UNSIGNED-PAYLOAD")
                .send()
                .outcome())
        .isEqualTo("200");
  }

  @ParameterizedTest
  @EnumSource
  void aWrongSecretOrAReadOnlyKeyStoresNothing(BodyMode mode) {
    Key wrong = new Key(gateway.adminKey().id(), "not-the-secret");
    Key reader = gateway.admin().keyWith("storage.viewer", "bucket/" + bucket);
    Key unknown = new Key("NOSUCHKEY", "secret");

    Map.of(
            wrong,
            "403 SignatureDoesNotMatch",
            reader,
            "403 AccessDenied",
            unknown,
            "403 InvalidAccessKeyId")
        .forEach(
            (key, outcome) ->
                assertRefused(
                    outcome,
                    mode.put(raw("PUT", "/k").key(key), CONTENT),
                    mode.put(raw("PUT", "/k").key(key).presigned(60), CONTENT)));
    assertRefused(
        "403 AccessDenied",
        mode.put(raw("PUT", "/k"), CONTENT)
            .key(null)
            .unsignedHeader("x-amz-content-sha256", "UNSIGNED-PAYLOAD")
            .edit(head -> head.replaceAll("x-amz-(trailer|decoded).*\r\n", "")));
  }

  @Test
  void theSignatureIsCheckedAheadOfAllRouting() {
    Key wrong = new Key(gateway.adminKey().id(), "not-the-secret");
    assertRefused(
        "403 SignatureDoesNotMatch",
        raw("GET", "?website").key(wrong),
        raw("DELETE", "?unknown").key(wrong),
        raw("GET", "-absent").key(wrong));
  }

  @Test
  void timeIsHeldToS3sRules() {
    Instant now = Instant.now();
    Supplier<RawRequest> put = () -> raw("PUT", "/k").body("x");

    assertRefused(
        "403 RequestTimeTooSkewed",
        put.get().at(now.minusSeconds(1000)),
        put.get().at(now.plusSeconds(1000)));
    assertRefused(
        "403 AccessDenied",
        put.get().presigned(60).at(now.minusSeconds(61)),
        put.get().presigned(60).edit(head -> head.replace("Expires=60", "Expires=-60")),
        put.get().presigned(60).at(now.plusSeconds(3600)));
    assertRefused(
        "400 AuthorizationQueryParametersError",
        put.get().presigned(604_801),
        put.get().presigned(60).scope("20200101", "s3"));
    assertRefused(
        "400 AuthorizationHeaderMalformed",
        put.get().scope("20200101", "s3"),
        put.get().scope(null, "rolegate"));
    assertThat(put.get().presigned(604_800).at(now.minus(Duration.ofDays(6))).send().outcome())
        .isEqualTo("200");
  }

  @Test
  void theSdksLinksWorkUntilTheirKeyIsDeleted() {
    Key key = gateway.admin().keyWith("storage.object-editor", "bucket/" + bucket);
    URL up;
    URL down;
    try (S3Presigner presigner = Sdk.presigner(gateway.url(), key)) {
      up =
          presigner
              .presignPutObject(
                  link ->
                      link.signatureDuration(Duration.ofHours(1))
                          .putObjectRequest(put -> put.bucket(bucket).key("a b+é")))
              .url();
      down =
          presigner
              .presignGetObject(
                  link ->
                      link.signatureDuration(Duration.ofHours(1))
                          .getObjectRequest(get -> get.bucket(bucket).key("a b+é")))
              .url();
    }
    RawRequest upload = new RawRequest(gateway.url(), "PUT", up.getFile()).body(CONTENT);

    upload.send().ok();
    assertThat(new RawRequest(gateway.url(), "GET", down.getFile()).send().bytes())
        .isEqualTo(CONTENT);

    gateway.admin().call("DELETE", "/v1/access-keys/" + key.id(), "").ok();
    assertRefused("403 InvalidAccessKeyId", upload.body("changed"));
  }

  @Test
  void aLinkWithTheChecksumOfNoBytesTakesAnyBody() {
    String target =
        "/k?x-amz-checksum-crc32=AAAAAA%3D%3D&x-amz-sdk-checksum-algorithm=CRC32&x-amz-meta-from=query&x-id=PutObject";

    raw("PUT", target).presigned(60).body(CONTENT).send().ok();

    assertThat(site.stored(bucket, "k")).isEqualTo(CONTENT);
    assertThat(raw("HEAD", "/k").send().headers()).containsEntry("x-amz-meta-from", "query");
    assertRefused(
        "403 SignatureDoesNotMatch",
        raw("PUT", target)
            .presigned(60)
            .edit(head -> head.replace("x-amz-checksum-crc32=AAAAAA%3D%3D&", "")));
  }
}
