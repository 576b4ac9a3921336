package dev.rolegate.s3.body;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.s3.Requests;
import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BodyVerifierTest {
  private static final String SUM = "x-amz-checksum-crc32:NSRBwg==";

  private static String decode(String wire) {
    Payload payload =
        Requests.operation(
                "PUT /b/k",
                "x-amz-content-sha256: STREAMING-UNSIGNED-PAYLOAD-TRAILER",
                "x-amz-decoded-content-length: 3",
                "x-amz-trailer: x-amz-checksum-crc32")
            .payload();
    BodyVerifier verifier = new BodyVerifier(payload, null);
    StringBuilder content = new StringBuilder();
    verifier.feed(
        ByteBuffer.wrap(wire.getBytes(ISO_8859_1)),
        (start, end) -> content.append(wire, start, end));
    verifier.finish();
    return content.toString();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "3\r\nabc\r\n0\r\n" + SUM + "\r\n\r\n",
        "1\r\na\r\n2\r\nbc\r\n0\r\n" + SUM + "\n\r\n\r\n"
      })
  void takesTrailersAsTheAwsAndMinioClientsWriteThem(String wire) {
    assertThat(decode(wire)).isEqualTo("abc");
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of("3\r\nabc\r\n0\r\n\r\n", "400 MalformedTrailerError"),
        Arguments.of(
            "3\r\nabc\r\n0\r\n" + SUM + "\r\nx-amz-acl:public-read\r\n\r\n",
            "400 MalformedTrailerError"),
        Arguments.of("3\r\nabc\r\n0\r\n" + SUM + "\r\n".repeat(100), "400 MalformedTrailerError"),
        Arguments.of("3\r\nabd\r\n0\r\n" + SUM + "\r\n\r\n", "400 BadDigest"),
        Arguments.of("2\r\nab\r\n0\r\n" + SUM + "\r\n\r\n", "400 IncompleteBody"),
        Arguments.of("fffffffffffffff\r\n", "400 IncompleteBody"),
        Arguments.of("ffffffffffffffffff\r\n", "400 InvalidRequest"),
        Arguments.of("-3\r\nabc\r\n", "400 InvalidRequest"),
        Arguments.of("2\r\nabc\r\n", "400 InvalidRequest"),
        Arguments.of("0".repeat(1000), "400 InvalidRequest"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void refusesBrokenFraming(String wire, String refusal) {
    assertThat(Requests.refusal(() -> decode(wire))).isEqualTo(refusal);
  }

  @Test
  void signedChunksNeedASignedRequest() {
    Payload payload =
        Requests.operation(
                "PUT /b/k",
                "x-amz-content-sha256: STREAMING-AWS4-HMAC-SHA256-PAYLOAD",
                "x-amz-decoded-content-length: 3")
            .payload();
    assertThat(Requests.refusal(() -> new BodyVerifier(payload, null)))
        .isEqualTo("403 AccessDenied");
  }
}
