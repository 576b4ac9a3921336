package dev.rolegate.s3.operation;

import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.xml.XmlText;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The headers that describe an object's content, and so go with it when it is copied. */
public final class ObjectHeaders {
  private static final Set<String> OF_THE_CONTENT =
      Set.of(
          "cache-control",
          "content-disposition",
          "content-encoding",
          "content-language",
          "content-type",
          "expires");

  private ObjectHeaders() {}

  public static boolean describesContent(String name) {
    return OF_THE_CONTENT.contains(name) || name.startsWith("x-amz-meta-");
  }

  /**
   * Those among the lines of a store's answer. What is metadata to one store can be a command to
   * the next, and is left out.
   */
  public static Map<String, String> of(Iterable<Map.Entry<String, String>> lines) {
    Map<String, String> headers = new HashMap<>();
    for (Map.Entry<String, String> line : lines) {
      if (describesContent(line.getKey()) && !HeaderRules.isStoreControl(line.getKey())) {
        headers.merge(line.getKey(), line.getValue(), (first, next) -> first + "," + next);
      }
    }
    headers.computeIfPresent(
        "content-encoding", (name, value) -> HeaderRules.withoutFraming(value));
    return headers;
  }

  /** The value of {@code x-amz-tagging} for the tags of a store's {@code Tagging} document. */
  public static String tagging(String document) {
    return XmlText.contents(document, "Tag")
        .map(
            tag ->
                PercentCoding.encode(XmlText.first(tag, "Key").orElse(""))
                    + "="
                    + PercentCoding.encode(XmlText.first(tag, "Value").orElse("")))
        .collect(Collectors.joining("&"));
  }
}
