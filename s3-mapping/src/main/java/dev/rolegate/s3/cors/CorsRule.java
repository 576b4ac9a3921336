package dev.rolegate.s3.cors;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.xml.Element;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * One CORS rule. An origin or an allowed header may hold one {@code *}.
 *
 * @param id empty if there is none, as is {@code maxAgeSeconds}
 */
public record CorsRule(
    String id,
    List<String> origins,
    List<String> methods,
    List<String> headers,
    List<String> exposed,
    String maxAgeSeconds) {

  static CorsRule of(Element rule) {
    rule.allowOnly(
        Set.of(
            "ID",
            "AllowedOrigin",
            "AllowedMethod",
            "AllowedHeader",
            "ExposeHeader",
            "MaxAgeSeconds"));
    CorsRule read =
        new CorsRule(
            rule.textOf("ID").orElse(""),
            texts(rule, "AllowedOrigin", "[!-)+-~]*\\*?[!-)+-~]*", "ASCII with at most one *"),
            texts(
                rule,
                "AllowedMethod",
                "GET|PUT|POST|DELETE|HEAD",
                "GET, PUT, POST, DELETE or HEAD"),
            texts(
                rule,
                "AllowedHeader",
                "[\\w.-]*\\*?[\\w.-]*",
                "a header's name with at most one *"),
            texts(rule, "ExposeHeader", "[\\w.-]+", "a header's name with no *"),
            rule.textOf("MaxAgeSeconds").orElse("").trim());
    if (read.origins.isEmpty()
        || read.methods.isEmpty()
        || read.id.length() > 255
        || !read.maxAgeSeconds.matches("[0-9]{0,9}")) {
      throw ErrorCode.MALFORMED_XML.because(
          "A CORSRule needs an AllowedOrigin and an AllowedMethod. Its ID has at most 255"
              + " characters, and MaxAgeSeconds is a count.");
    }
    return read;
  }

  Element toElement() {
    List<Element> fields = new ArrayList<>();
    BiConsumer<String, List<String>> add =
        (name, texts) ->
            texts.stream()
                .filter(text -> !text.isEmpty())
                .forEach(text -> fields.add(Element.text(name, text)));
    add.accept("ID", List.of(id));
    add.accept("AllowedOrigin", origins);
    add.accept("AllowedMethod", methods);
    add.accept("AllowedHeader", headers);
    add.accept("ExposeHeader", exposed);
    add.accept("MaxAgeSeconds", List.of(maxAgeSeconds));
    return Element.of("CORSRule", fields);
  }

  boolean allows(String origin, String method, List<String> names) {
    return methods.contains(method)
        && matches(origins, origin)
        && names.stream().allMatch(name -> matches(headers, name));
  }

  Map<String, String> headersFor(String origin, List<String> names) {
    Map<String, String> answer = new LinkedHashMap<>();
    boolean everyone = origins.contains("*");
    answer.put("Access-Control-Allow-Origin", everyone ? "*" : origin);
    answer.put("Access-Control-Allow-Credentials", everyone ? "" : "true");
    answer.put("Access-Control-Allow-Methods", String.join(", ", methods));
    answer.put("Access-Control-Allow-Headers", String.join(", ", names));
    answer.put("Access-Control-Expose-Headers", String.join(", ", exposed));
    answer.put("Access-Control-Max-Age", maxAgeSeconds);
    answer.values().removeIf(String::isEmpty);
    return answer;
  }

  private static boolean matches(List<String> patterns, String text) {
    for (String pattern : patterns) {
      int star = pattern.indexOf('*');
      int tail = pattern.length() - star - 1;
      if (star < 0
          ? pattern.equalsIgnoreCase(text)
          : text.length() >= star + tail
              && text.regionMatches(true, 0, pattern, 0, star)
              && text.regionMatches(true, text.length() - tail, pattern, star + 1, tail)) {
        return true;
      }
    }
    return false;
  }

  private static List<String> texts(Element rule, String name, String form, String inWords) {
    List<String> texts = rule.all(name).stream().map(element -> element.text().trim()).toList();
    for (String text : texts) {
      if (text.isEmpty() || text.length() > 1024 || !text.matches(form)) {
        throw ErrorCode.INVALID_REQUEST.because(
            name + " must be " + inWords + ", not \"" + text + "\".");
      }
    }
    return texts;
  }
}
