package dev.rolegate.gateway.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.support.text.ControlEscapes;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** Prints answers: as sentences and tables for people, or as JSON for scripts. */
public final class Terminal {
  public enum Form {
    TEXT,
    JSON
  }

  private final PrintWriter out = new PrintWriter(System.out, true, UTF_8);
  private final PrintWriter err = new PrintWriter(System.err, true, UTF_8);

  @Option(
      names = {"-o", "--output"},
      paramLabel = "text|json",
      description = "The output format. Default: text.",
      order = 100)
  public Form form = Form.TEXT;

  /**
   * Prints the response as JSON, or runs the step that prints it for people. Warnings are shown in
   * both cases.
   */
  public void show(JsonNode answer, Runnable forPeople) {
    answer.path("warnings").forEach(warning -> note("warning: " + warning.asText()));
    if (form == Form.TEXT) {
      forPeople.run();
    } else {
      text(JsonTrees.write(answer.isMissingNode() ? JsonTrees.object() : answer, true) + "\n");
    }
  }

  public void say(JsonNode answer, String sentence) {
    show(answer, () -> line(sentence));
  }

  /** A table with a column for each named field. */
  public void table(JsonNode items, String... fields) {
    show(
        items,
        () -> {
          List<List<String>> rows = new ArrayList<>();
          rows.add(Stream.of(fields).map(field -> field.toUpperCase(Locale.ROOT)).toList());
          items.forEach(
              item -> rows.add(Stream.of(fields).map(field -> cell(item.path(field))).toList()));
          align(rows);
        });
  }

  /** The same, with further columns that are shown only if some item has a value for them. */
  public void table(JsonNode items, List<String> fields, String... ifAny) {
    table(
        items,
        Stream.concat(
                fields.stream(),
                Stream.of(ifAny)
                    .filter(field -> items.valueStream().anyMatch(item -> item.hasNonNull(field))))
            .toArray(String[]::new));
  }

  /** A line for each field that has a value. */
  public void fields(JsonNode item) {
    show(
        item,
        () ->
            align(
                item.properties().stream()
                    .filter(field -> !field.getValue().isNull())
                    .map(field -> List.of(field.getKey() + ":", cell(field.getValue())))
                    .toList()));
  }

  public void line(String line) {
    out.println(printable(line));
  }

  /** Prints a document in which the values' tabs and line ends are already escaped. */
  public void text(String document) {
    out.print(ControlEscapes.inDocument(document));
    out.flush();
  }

  /** Prints a remark to standard error, so that it stays out of pipes. */
  public void note(String text) {
    err.println(printable(text));
  }

  /**
   * Escapes control characters, so that other people's names and keys cannot control the terminal.
   */
  public static String printable(String text) {
    return ControlEscapes.inLine(text);
  }

  private void align(List<List<String>> rows) {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    for (List<String> row : rows) {
      line(
          IntStream.range(0, widths.length)
              .mapToObj(
                  column -> row.get(column) + " ".repeat(widths[column] - row.get(column).length()))
              .collect(Collectors.joining("  "))
              .stripTrailing());
    }
  }

  private static String cell(JsonNode value) {
    String text =
        value.isObject()
            ? value.properties().stream()
                .filter(field -> !field.getValue().isNull())
                .map(field -> field.getKey() + " " + cell(field.getValue()))
                .collect(Collectors.joining(", "))
            : value.isArray()
                ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(","))
                : value.isNull()
                    ? ""
                    : value
                        .asText()
                        .replaceFirst("^(\\d{4}-\\d\\d-\\d\\dT[\\d:]{8})\\.\\d+Z$", "$1Z");
    return text.isEmpty() ? "-" : printable(text);
  }
}
