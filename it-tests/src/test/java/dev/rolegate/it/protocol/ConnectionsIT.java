package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Wire;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code Expect: 100-continue}, refusals with a body, and the request after them. */
class ConnectionsIT extends OnEveryStore {
  private RawRequest expecting(RawRequest request) {
    return request.unsignedHeader("Expect", "100-continue");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10, 600_000})
  void anAllowedUploadGetsItsContinueAndTheConnectionLivesOn(int size) {
    RawRequest put = expecting(raw("PUT", "/k").body(Scratch.bytes(size)));
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(put.head());
      assertThat(wire.read("PUT").status()).isEqualTo(100);
      wire.write(put.wireBody());
      assertThat(wire.read("PUT").status()).isEqualTo(200);

      assertThat(raw("GET", "/k").sendOn(wire).bytes()).isEqualTo(Scratch.bytes(size));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "10", "1000000000"})
  void aRefusedUploadGetsNoContinueAndItsConnectionEnds(String length) {
    Key reader = gateway.admin().keyWith("storage.viewer", "bucket/" + bucket);
    site.assertUnchanged(
        bucket,
        () -> {
          try (Wire wire = new Wire(gateway.url())) {
            wire.write(
                expecting(
                        raw("PUT", "/k").key(reader).payloadHash("UNSIGNED-PAYLOAD").length(length))
                    .head());

            RawAnswer answer = wire.read("PUT");

            assertThat(answer.outcome()).isEqualTo("403 AccessDenied");
            assertThat(answer.headers()).containsEntry("connection", "close");
            assertThat(wire.in()).isEmpty();
          }
        });
  }

  @Test
  void aRefusedSmallBodyIsDroppedEvenIfItLooksLikeARequest() {
    put("k", "kept");
    try (Wire wire = new Wire(gateway.url())) {
      assertThat(raw("PUT", "/k").key(null).body(raw("DELETE", "/k").head()).sendOn(wire).outcome())
          .isEqualTo("403 AccessDenied");

      assertThat(raw("GET", "/k").sendOn(wire).body()).isEqualTo("kept");
    }
  }

  @Test
  void aClientThatWritesAWholePartBeforeReadingStillGetsTheRefusal() {
    RawRequest put = raw("PUT", "/k").key(null).body(new byte[8 << 20]);
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(put.head());
      wire.write(put.wireBody());

      assertThat(wire.read("PUT").outcome()).isEqualTo("403 AccessDenied");
    }
  }

  @Test
  void aRefusalNeverReadsALargeBody() {
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(raw("PUT", "/k").key(null).length("4000000000").head());
      assertThat(wire.read("PUT").outcome()).isEqualTo("403 AccessDenied");

      byte[] mebibyte = new byte[1 << 20];
      assertThatThrownBy(() -> IntStream.range(0, 100).forEach(i -> wire.write(mebibyte)))
          .hasRootCauseInstanceOf(IOException.class);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"close", "keep-alive"})
  void anHttp10ClientGetsNoChunks(String connection) throws IOException {
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(
          raw("GET", "")
              .unsignedHeader("Connection", connection)
              .edit(head -> head.replace("HTTP/1.1", "HTTP/1.0"))
              .head());

      assertThat(wire.readHead().headers()).doesNotContainKey("transfer-encoding");
      assertThat(new String(wire.in().readAllBytes(), UTF_8))
          .startsWith("<?xml")
          .endsWith("</ListBucketResult>");
    }
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrder() {
    List<RawRequest> requests =
        List.of(
            raw("PUT", "/k").body("one"),
            raw("GET", "/k").key(null),
            raw("GET", "/k"),
            raw("PUT", "/k").body("two"),
            raw("GET", "/k"));
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(
          requests.stream()
              .map(
                  request ->
                      new String(request.head(), ISO_8859_1)
                          + new String(request.wireBody(), ISO_8859_1))
              .collect(Collectors.joining()));

      assertThat(
              Stream.generate(() -> wire.read("GET"))
                  .limit(5)
                  .map(answer -> answer.status() == 200 ? answer.body() : answer.outcome()))
          .containsExactly("", "403 AccessDenied", "one", "", "two");
    }
  }
}
