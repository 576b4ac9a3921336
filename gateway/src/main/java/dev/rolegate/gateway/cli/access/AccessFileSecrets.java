package dev.rolegate.gateway.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.TextFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Reads an access file's {@code secret_env} and {@code secret_file} on the caller's machine. The
 * server never does.
 */
final class AccessFileSecrets {
  private static final List<String> SOURCES =
      List.of("secret_env", "secret_file", "secret_access_key");

  private AccessFileSecrets() {}

  /**
   * The document as JSON, with each secret in its place. A secret's file is relative to the access
   * file.
   */
  static JsonNode resolve(DocumentValue document, Path file) {
    JsonNode json = document.toJson();
    List<DocumentValue> keys = document.get("access_keys").items();
    for (int i = 0; i < keys.size(); i++) {
      DocumentValue key = keys.get(i);
      if (SOURCES.stream().filter(source -> !key.get(source).isAbsent()).count() > 1) {
        throw key.invalid("a key takes only one secret: give either secret_env or secret_file");
      }
      Optional<String> secret =
          fromVariable(key.get("secret_env")).or(() -> fromFile(key.get("secret_file"), file));
      if (secret.isPresent()) {
        ((ObjectNode) json.path("access_keys").path(i))
            .remove(SOURCES)
            .put("secret_access_key", secret.get());
      }
    }
    return json;
  }

  private static Optional<String> fromVariable(DocumentValue name) {
    return name.optionalText()
        .map(
            variable ->
                Optional.ofNullable(System.getenv(variable))
                    .filter(value -> !value.isEmpty())
                    .orElseThrow(
                        () ->
                            name.invalid(
                                "the variable that secret_env names is not set: export it, and run"
                                    + " this again")));
  }

  private static Optional<String> fromFile(DocumentValue path, Path accessFile) {
    return path.optionalText()
        .map(text -> path.blame(() -> TextFiles.read(accessFile.resolveSibling(text)).strip()));
  }
}
