package dev.rolegate.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.text.Documents;
import dev.rolegate.gateway.text.TextFiles;
import dev.rolegate.gateway.text.Value;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;

/** A document from a file or standard input, whose problems are reported with its name and line. */
record InputFile(String name, String text) {
  static InputFile read(Path file) {
    if (!file.toString().equals("-")) {
      return new InputFile(file.toString(), TextFiles.read(file));
    }
    try {
      return new InputFile("standard input", TextFiles.read(System.in));
    } catch (IOException e) {
      throw Problem.invalid("cannot read standard input: " + Causes.of(e));
    }
  }

  /** The gateway is sent JSON, so its pointers are turned back into this file's lines. */
  JsonNode send(Function<Value, JsonNode> call) {
    Value document = null;
    try {
      document = Documents.parse(text);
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
