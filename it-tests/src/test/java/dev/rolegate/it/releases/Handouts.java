package dev.rolegate.it.releases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * What a release gave to its clients, which they still hold after an upgrade.
 *
 * @param upload the id of an open upload, whose only part has the ETag {@code part}
 * @param link a console link that has not been used
 * @param cookie half of a console session, of which {@code token} is the other
 * @param answers of the admin API, by path
 */
record Handouts(
    Map<String, Key> keys,
    String upload,
    String part,
    String link,
    String cookie,
    String token,
    Map<String, JsonNode> answers) {
  private static final ObjectMapper JSON = new ObjectMapper();

  static Handouts read(Path file) {
    return Unchecked.get(() -> JSON.readValue(file.toFile(), Handouts.class));
  }

  void write(Path file) {
    // A line for each answer and each item of a list.
    Unchecked.run(
        () ->
            Files.writeString(
                file,
                JSON.writeValueAsString(this).replaceAll("(?<=[,{\\[])(?=\"/v1/|\\{\")", "\n")
                    + "\n"));
  }
}
