package dev.rolegate.s3.form;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.Hosts;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.xml.XmlParser;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A form's fields by lower-case name, with {@code ${filename}} filled in. Nothing here is verified
 * yet.
 */
public final class Form {
  /**
   * The fields that are treated as headers. Those of the signature and those that frame a body are
   * not.
   */
  private static final Pattern HEADER =
      Pattern.compile(
          "cache-control|content-(disposition|encoding|language|md5|type)|expires|if-(none-)?match"
              + "|x-amz-(?!(algorithm|credential|date|signature|security-token|content-sha256|decoded-content-length|trailer|copy-source)$).*");

  private final Map<String, String> fields = new HashMap<>();

  Form(Map<String, String> sent, String filename) {
    // Some browsers send the file's whole path.
    String name =
        filename.substring(Math.max(filename.lastIndexOf('/'), filename.lastIndexOf('\\')) + 1);
    int room = FormReader.MAX_FIELD_BYTES;
    for (Map.Entry<String, String> field : sent.entrySet()) {
      room -= (field.getValue().split("\\$\\{filename}", -1).length - 1) * name.length();
      if (room < 0) {
        throw ErrorCode.MAX_POST_PRE_DATA_LENGTH_EXCEEDED.because(
            "The fields are too long once ${filename} is filled in.");
      }
      fields.put(field.getKey(), field.getValue().replace("${filename}", name));
    }
  }

  /** Whether the request is a form's, which is authenticated by its body. */
  public static boolean isIn(RequestHead request) {
    return request.method().equals("POST")
        && !request.bucket().isEmpty()
        && request.key().isEmpty()
        && request.query().isEmpty();
  }

  public Map<String, String> fields() {
    return Collections.unmodifiableMap(fields);
  }

  /** The equivalent PutObject, which goes through the same checks as any other. */
  public Operation asPutObject(String bucket) {
    String key = fields.getOrDefault("key", "");
    if (key.isEmpty()) {
      throw ErrorCode.INVALID_ARGUMENT
          .because("The form must have a field named key, before its file.")
          .with("ArgumentName", "key");
    }
    Map<String, String> headers = new HashMap<>(Map.of("transfer-encoding", "chunked"));
    fields.forEach(
        (name, value) -> {
          if (name.equals("acl")) {
            Headers.hoist("x-amz-acl", value, headers);
          } else if (name.equals("tagging") && !value.isBlank()) {
            Headers.hoist("x-amz-tagging", tags(value), headers);
          } else if (HEADER.matcher(name).matches()) {
            Headers.hoist(name, value, headers);
          }
        });
    return Operation.of(
        RequestHead.parse(
            "PUT",
            "/" + PercentCoding.encodePath(key),
            Headers.of(headers.entrySet()),
            new Hosts(bucket, List.of())));
  }

  /** Where the browser goes after the upload, if the form names a usable address. */
  public Optional<String> redirect(Operation stored, String etag) {
    String url =
        fields.getOrDefault("success_action_redirect", fields.getOrDefault("redirect", ""));
    if (!url.matches("(?i)https?://[^\\x00-\\x20\\x7f]+")) {
      return Optional.empty();
    }
    String[] parts =
        Pattern.compile("[^!-~]+")
            .matcher(url)
            .replaceAll(found -> PercentCoding.encode(found.group()))
            .split("#", 2);
    return Optional.of(
        parts[0]
            + (parts[0].contains("?") ? "&" : "?")
            + "bucket="
            + stored.bucket()
            + "&key="
            + PercentCoding.encode(stored.key())
            + "&etag="
            + PercentCoding.encode(etag)
            + (parts.length > 1 ? "#" + parts[1] : ""));
  }

  /** The status of a success without a redirect. */
  public int status() {
    String asked = fields.getOrDefault("success_action_status", "");
    return asked.matches("20[01]") ? Integer.parseInt(asked) : 204;
  }

  private static String tags(String document) {
    return XmlParser.parse(document.getBytes(UTF_8)).all("TagSet").stream()
        .flatMap(set -> set.all("Tag").stream())
        .map(
            tag ->
                PercentCoding.encode(tag.textOf("Key").orElse(""))
                    + "="
                    + PercentCoding.encode(tag.textOf("Value").orElse("")))
        .collect(Collectors.joining("&"));
  }
}
