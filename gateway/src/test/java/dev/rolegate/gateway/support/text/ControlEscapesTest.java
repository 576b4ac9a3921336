package dev.rolegate.gateway.support.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ControlEscapesTest {
  private static final String INVISIBLE =
      "(?s).*[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Cn}\\p{Zl}\\p{Zp}&&[^\\n]].*";

  /** Every character of the first two planes, the tags and the last ones, in runs. */
  private static ArrayNode everyCharacter() {
    ArrayNode texts = JsonNodeFactory.instance.arrayNode();
    IntStream.concat(IntStream.range(0, 0x200), IntStream.of(0xe00, 0xe01, 0x10ff))
        .filter(run -> run < 0xd8 || run > 0xdf)
        .forEach(
            run ->
                texts.add(new String(IntStream.range(run << 8, (run + 1) << 8).toArray(), 0, 256)));
    return texts;
  }

  @Test
  void whatCannotBeSeenIsShownAndTheRestIsLeft() {
    assertThat(ControlEscapes.inLine("a\u202eb\u009b2J\n\u200b\u3164\udb40\udc41\ud800 é表😀"))
        .isEqualTo("a\\u202Eb\\u009B2J\\u000A\\u200B\\u3164\\uDB40\\uDC41\\uD800 é表😀");
  }

  @Test
  void jsonDecodesToTheSameText() throws IOException {
    ArrayNode texts = everyCharacter();
    String json = ControlEscapes.inDocument(texts.toPrettyString());

    assertThat(json).doesNotMatch(INVISIBLE);
    assertThat(new ObjectMapper().readTree(json)).isEqualTo(texts);
    assertThat(DocumentParser.parse(json).toJson()).isEqualTo(texts);
    assertThat(DocumentParser.parse(texts.toString()).toJson())
        .as("without escapes")
        .isEqualTo(texts);
  }

  @Test
  void yamlDecodesToTheSameText() {
    ArrayNode texts = everyCharacter();
    String yaml = YamlWriter.write(texts);

    assertThat(yaml).doesNotMatch(INVISIBLE);
    assertThat(DocumentParser.parse(yaml).toJson()).isEqualTo(texts);
  }

  @Test
  void halfOfASurrogatePairIsRefusedAtItsLine() {
    for (String text : List.of("{\n\"a\": \"\\ud800\"}", "b: c\na: \"x\\udc00\"")) {
      assertThatThrownBy(() -> DocumentParser.parse(text))
          .isInstanceOfSatisfying(
              Problem.class,
              problem -> assertThat(problem.place()).isEqualTo(new Problem.Place("/a", 2)))
          .hasMessageContaining("surrogate");
    }
  }

  @Test
  void neitherALogMessageNorItsCauseForgesALine() {
    LoggingEvent event = new LoggingEvent();
    event.setMessage("a\u202e\nINFO forged");
    event.setThrowableProxy(new ThrowableProxy(new IllegalStateException("b\u009b\nINFO forged")));
    LogMessageEscaper converter = new LogMessageEscaper();
    converter.start();

    List<String> lines = converter.convert(event).lines().toList();

    assertThat(lines)
        .startsWith("a\\u202E\\u000AINFO forged", "\tjava.lang.IllegalStateException: b\\u009B");
    assertThat(lines.stream().skip(1)).allMatch(line -> line.startsWith("\t"));
  }
}
