package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.function.Function;
import java.util.regex.Pattern;

/** The canonical form of a request, which its signature covers. */
final class CanonicalRequest {
  private static final Pattern BLANKS = Pattern.compile("[ \t]+");
  private static final Pattern SECRET_VALUE =
      Pattern.compile(
          "(?i)((?:customer-key|x-amz-security-token|x-amz-mfa|\nauthorization)(?:=|:))[^&\n]*");

  private CanonicalRequest() {}

  static String of(
      String method,
      String path,
      String query,
      Collection<String> names,
      Function<String, String> values,
      String payloadHash) {
    StringBuilder out = new StringBuilder(384);
    out.append(method).append('\n').append(path).append('\n').append(query).append('\n');
    for (String name : names) {
      out.append(name).append(':').append(collapse(values.apply(name))).append('\n');
    }
    char separator = '\n';
    for (String name : names) {
      out.append(separator).append(name);
      separator = ';';
    }
    return out.append('\n').append(payloadHash).toString();
  }

  /** The canonical request without its secrets, for an error document. */
  static String withoutSecrets(String canonicalRequest) {
    String text = new String(canonicalRequest.getBytes(ISO_8859_1), UTF_8);
    return SECRET_VALUE.matcher(text).replaceAll("$1(hidden)");
  }

  private static String collapse(String value) {
    String trimmed = value.trim();
    return trimmed.contains("  ") || trimmed.contains("\t")
        ? BLANKS.matcher(trimmed).replaceAll(" ")
        : trimmed;
  }
}
