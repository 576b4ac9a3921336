package dev.rolegate.s3.form;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The conditions that a form's signer put on its fields and its file. */
public final class PostPolicy {
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          // S3's own examples have a comma after the last condition, and write a dollar as \$.
          .enable(
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER)
          .build();
  private static final Set<String> NEED_NO_CONDITION =
      Set.of("policy", "signature", "x-amz-signature", "awsaccesskeyid");

  private record Condition(boolean exact, String field, String text) {
    boolean holdsFor(String value) {
      if (exact) {
        return value.equals(text);
      }
      // Browsers take the last type of a list.
      return field.equals("content-type")
          ? Stream.of(value.split(",", -1)).allMatch(type -> type.trim().startsWith(text))
          : value.startsWith(text);
    }
  }

  private final List<Condition> conditions = new ArrayList<>();
  private final Instant expiry;
  private long minBytes = 0;
  private long maxBytes = Payload.MAX_OBJECT_BYTES;

  /** Parses the policy field, whose signature has been verified. */
  public PostPolicy(String base64) {
    JsonNode document = json(base64);
    if (document.size() != 2
        || !document.path("conditions").isArray()
        || !document.path("expiration").isTextual()) {
      throw invalid("it must have an expiration, a list of conditions, and nothing else");
    }
    try {
      expiry = Instant.parse(document.path("expiration").asText());
    } catch (DateTimeException e) {
      throw invalid("its expiration must be a time such as 2030-01-31T12:00:00Z");
    }
    document.path("conditions").forEach(this::add);
  }

  public Instant expiry() {
    return expiry;
  }

  /** Refuses a form that breaks a condition, or has a field that none covers. */
  public void check(Form form, String bucket, Instant now) {
    if (now.isAfter(expiry)) {
      throw denied("Policy expired.");
    }
    Map<String, String> fields = new TreeMap<>(form.fields());
    if (!requireNonNullElse(fields.put("bucket", bucket), bucket).equals(bucket)) {
      throw denied("The bucket field names another bucket than the address does.");
    }
    for (Condition condition : conditions) {
      if (!condition.holdsFor(fields.getOrDefault(condition.field(), ""))) {
        throw denied(
            "Policy Condition failed: [\"%s\", \"$%s\", \"%s\"]"
                .formatted(
                    condition.exact() ? "eq" : "starts-with",
                    condition.field(),
                    condition.field().matches(".*(customer-key|security-token)")
                        ? "(hidden)"
                        : condition.text()));
      }
    }
    conditions.forEach(condition -> fields.remove(condition.field()));
    fields
        .keySet()
        .removeIf(name -> NEED_NO_CONDITION.contains(name) || name.startsWith("x-ignore-"));
    if (!fields.isEmpty()) {
      throw denied("Extra input fields: " + String.join(", ", fields.keySet()));
    }
  }

  /** Refuses a file that has grown too large, or that has ended too small. */
  public void checkSize(long bytes, boolean ended) {
    if (bytes > maxBytes) {
      throw ErrorCode.ENTITY_TOO_LARGE
          .because("Your proposed upload exceeds the maximum allowed size")
          .with("MaxSizeAllowed", Long.toString(maxBytes));
    }
    if (ended && bytes < minBytes) {
      throw ErrorCode.ENTITY_TOO_SMALL
          .because("Your proposed upload is smaller than the minimum allowed size")
          .with("MinSizeAllowed", Long.toString(minBytes));
    }
  }

  private void add(JsonNode condition) {
    if (condition.isObject() && !condition.isEmpty()) {
      condition
          .properties()
          .forEach(
              pair ->
                  conditions.add(
                      new Condition(
                          true, pair.getKey().toLowerCase(Locale.ROOT), text(pair.getValue()))));
      return;
    }
    if (!condition.isArray() || condition.size() != 3) {
      throw invalid("a condition is {\"field\": \"value\"} or a list of three");
    }
    String operator = text(condition.get(0)).toLowerCase(Locale.ROOT);
    String subject = text(condition.get(1)).toLowerCase(Locale.ROOT);
    String operand = text(condition.get(2));
    if (operator.equals("content-length-range")) {
      minBytes = Math.max(minBytes, size(subject));
      maxBytes = Math.min(maxBytes, size(operand));
    } else if (operator.matches("eq|starts-with") && subject.startsWith("$")) {
      conditions.add(new Condition(operator.equals("eq"), subject.substring(1), operand));
    } else {
      throw invalid(
          "a list is eq or starts-with, a $field and a value; or content-length-range and two"
              + " sizes");
    }
  }

  private static JsonNode json(String base64) {
    try {
      return JSON.readTree(Base64.getDecoder().decode(base64.replaceAll("[\r\n]", "")));
    } catch (IOException | IllegalArgumentException e) {
      throw invalid("it is not JSON in base64");
    }
  }

  private static String text(JsonNode value) {
    if (!value.isValueNode() || value.isNull()) {
      throw invalid("a condition holds something other than text or a number");
    }
    return value.asText();
  }

  private static long size(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw invalid("content-length-range takes two counts of bytes");
    }
    return Long.parseLong(text);
  }

  private static S3Exception invalid(String cause) {
    return ErrorCode.INVALID_POLICY_DOCUMENT.because("Invalid Policy: " + cause + ".");
  }

  private static S3Exception denied(String cause) {
    return ErrorCode.ACCESS_DENIED.because("Invalid according to Policy: " + cause);
  }
}
