package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.text.Documents;
import dev.rolegate.gateway.text.TextFiles;
import dev.rolegate.gateway.text.Value;
import io.vertx.core.buffer.Buffer;
import java.util.Map;

/** One authenticated call. */
record Call(
    Caller caller, Map<String, String> pathParameters, Map<String, String> query, Buffer content) {
  String path(String name) {
    return requireNonNull(pathParameters.get(name));
  }

  /** The body, as JSON or YAML. */
  Value body() {
    return Documents.parse(TextFiles.decode(content.getBytes()));
  }

  /** A parameter that is true or false, and false if absent. */
  boolean flag(String name) {
    String value = query.getOrDefault(name, "false");
    if (!value.equals("true") && !value.equals("false")) {
      throw Problem.invalid("the parameter " + name + " must be true or false");
    }
    return value.equals("true");
  }
}
