package dev.rolegate.gateway.cli.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentParser;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;

/** A document from a file or standard input, whose problems are reported with its name and line. */
public record InputFile(String name, String text) {
  public static InputFile read(Path file) {
    if (!file.toString().equals("-")) {
      return new InputFile(file.toString(), TextFiles.read(file));
    }
    try {
      return new InputFile("standard input", TextFiles.read(System.in));
    } catch (IOException e) {
      throw Problem.invalid("cannot read standard input: " + FailureMessages.of(e));
    }
  }

  /**
   * Sends the document as JSON, and maps the JSON pointers in any error back to this file's lines.
   */
  public JsonNode send(Function<DocumentValue, JsonNode> call) {
    DocumentValue document = null;
    try {
      document = DocumentParser.parse(text);
      return call.apply(document);
    } catch (Problem problem) {
      Problem.Place place = problem.place();
      if (place == null) {
        throw problem;
      }
      int line = document == null ? place.line() : document.lineOf(place.pointer());
      throw new Problem(
              problem.type(), problem.getMessage(), new Problem.Place(place.pointer(), line))
          .inFile(name);
    }
  }
}
