package dev.rolegate.it.conditions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Each way to change an object. */
enum Write {
  EMPTY_PUT,
  SMALL_PUT,
  STREAMED_PUT,
  SPOOLED_PUT,
  COPY,
  COMPLETE,
  DELETE;

  /** Makes what the write needs, and gives its request. The content starts with the mark. */
  RawRequest prepare(Gateway gateway, String path, String mark) {
    return switch (this) {
      case EMPTY_PUT, SMALL_PUT, STREAMED_PUT -> gateway.raw("PUT", path).body(content(mark));
      case SPOOLED_PUT -> gateway.raw("PUT", path).body(content(mark)).length(null);
      case COPY -> {
        String source = path + "-source-" + mark;
        gateway.raw("PUT", source).body(content(mark)).send().ok();
        yield gateway.raw("PUT", path).header("x-amz-copy-source", source);
      }
      case COMPLETE -> {
        String upload =
            path
                + "?uploadId="
                + gateway.raw("POST", path + "?uploads").send().ok().all("UploadId").get(0);
        String etag =
            gateway
                .raw("PUT", upload + "&partNumber=1")
                .body(content(mark))
                .send()
                .ok()
                .headers()
                .get("etag");
        yield gateway
            .raw("POST", upload)
            .body(
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>%s</ETag></Part></CompleteMultipartUpload>"
                    .formatted(etag));
      }
      case DELETE -> gateway.raw("DELETE", path);
    };
  }

  /** What the key holds once the write is made; null for nothing. */
  String content(String mark) {
    return switch (this) {
      case EMPTY_PUT -> "";
      case STREAMED_PUT -> mark + "x".repeat(100_000);
      case DELETE -> null;
      default -> mark;
    };
  }

  /** What the key holds now; null for nothing. */
  static String read(Gateway gateway, String path) {
    RawAnswer answer = gateway.raw("GET", path).send();
    return answer.status() == 404 ? null : answer.ok().body();
  }

  /**
   * Sixteen writers of every kind but the empty one, spread over the gateways, state the same
   * condition at once. Asserts that exactly one wins, and that the key holds what it wrote.
   */
  static void assertOneWins(List<Gateway> gateways, String path, String header, String value) {
    List<Write> kinds =
        Stream.of(values())
            .filter(kind -> kind != EMPTY_PUT && (kind != DELETE || header.equals("If-Match")))
            .toList();
    IntFunction<Write> kind = i -> kinds.get(i / 2 % kinds.size());
    String round = Scratch.name();
    List<RawRequest> requests =
        Unchecked.atOnce(
            16,
            i ->
                kind.apply(i)
                    .prepare(gateways.get(i % gateways.size()), path, round + i)
                    .header(header, value));

    List<String> outcomes = Unchecked.atOnce(16, i -> requests.get(i).send().outcome());

    List<Integer> winners =
        IntStream.range(0, 16).filter(i -> outcomes.get(i).startsWith("2")).boxed().toList();
    assertThat(winners).as("the winners among %s", outcomes).hasSize(1);
    assertThat(outcomes)
        .allMatch(outcome -> outcome.matches("20[04]|412 PreconditionFailed|404 NoSuchKey"));
    assertThat(read(gateways.get(0), path))
        .isEqualTo(kind.apply(winners.get(0)).content(round + winners.get(0)));
  }
}
