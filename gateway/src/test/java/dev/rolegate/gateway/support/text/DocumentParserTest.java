package dev.rolegate.gateway.support.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rolegate.gateway.support.problem.Problem;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentParserTest {
  private static Problem problem(Runnable read) {
    Problem problem = catchThrowableOfType(Problem.class, read::run);
    assertThat(problem).isNotNull();
    return problem;
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16LE, false",
    "UTF-16BE, true",
    "UTF-16BE, false"
  })
  void readsWhatEditorsSave(String charset, boolean mark) {
    byte[] file =
        ((mark ? "\uFEFF" : "") + "paths:\r\n  - é表/*\r\n").getBytes(Charset.forName(charset));

    assertThat(DocumentParser.parse(TextFiles.decode(file)).get("paths").items())
        .map(DocumentValue::text)
        .containsExactly("é表/*");
  }

  @Test
  void aLegacyCodePageIsRefusedAtItsLine() {
    assertThat(problem(() -> TextFiles.decode("a: b\nc: é\n".getBytes(ISO_8859_1))).inFile("f"))
        .hasMessageStartingWith("f:2: this line is not UTF-8");
  }

  @Test
  void namesStayAsTheyWereWritten() {
    DocumentValue document =
        DocumentParser.parse("no: [no, 007, 1e3, 1.10, 0x1F, null, 2026-01-02, true]");
    List<String> names = List.of("no", "007", "1e3", "1.10", "0x1F", "null", "2026-01-02", "true");

    assertThat(document.get("no").items()).map(DocumentValue::text).isEqualTo(names);
    assertThat(DocumentParser.parse(document.toJson().toString()).get("no").items())
        .map(DocumentValue::text)
        .isEqualTo(names);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "# nothing\n",
        "---\n",
        "users:\n",
        "users: ~",
        "users: null",
        "users: []",
        "{\n\t\"users\": null\n}"
      })
  void emptySectionsAreEmpty(String text) {
    assertThat(DocumentParser.parse(text).get("users").items()).isEmpty();
  }

  @Test
  void jsonEscapesAndAliasesAreRead() {
    assertThat(DocumentParser.parse("{\"a\":\"\\/\\u00e9\\ud83d\\ude00\"}").get("a").text())
        .isEqualTo("/é😀");
    assertThat(DocumentParser.parse("a: &x [1]\nb: *x").get("b").items())
        .map(DocumentValue::text)
        .containsExactly("1");
  }

  @Test
  void aFaultNamesItsLineAndNeverQuotesIt() {
    assertThat(problem(() -> DocumentParser.parse("a: 1\nb: 2\na: 3")).inFile("f"))
        .hasMessageStartingWith("f:3: \"a\" is given twice");
    assertThat(problem(() -> DocumentParser.parse("a: 1\npaths: [*]")).inFile("f"))
        .hasMessageStartingWith("f:2:")
        .hasMessageContaining("put quotes around");
    assertThat(problem(() -> DocumentParser.parse("\ngruops: {}").allowOnly("groups")).inFile("f"))
        .hasMessage("f:2: unknown key \"gruops\"; did you mean groups?");
    assertThat(problem(() -> DocumentParser.parse("a:\u00a01\nb: 2")))
        .hasMessageContaining("no-break space");
    assertThat(problem(() -> DocumentParser.parse("secret: hunter2: x")))
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aSmallFileCannotExpandWithoutEnd() {
    String bomb =
        "a0: &a0 [x]\n"
            + IntStream.range(1, 12)
                .mapToObj(i -> "a%d: &a%1$d [%s]\n".formatted(i, ("*a" + (i - 1) + ", ").repeat(9)))
                .collect(Collectors.joining());

    assertThat(List.of(bomb, "a: &a [*a]", "[".repeat(100_000)))
        .allSatisfy(
            text ->
                assertThat(problem(() -> DocumentParser.parse(text)).type())
                    .isEqualTo(Problem.Type.INVALID));
  }
}
