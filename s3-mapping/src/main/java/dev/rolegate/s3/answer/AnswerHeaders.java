package dev.rolegate.s3.answer;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The store's response headers that reach the client. The rest could name the store. */
public final class AnswerHeaders {
  /** As S3 spells them, by their names in lower case. */
  private static final Map<String, String> SPELLINGS =
      Stream.of(
              ("Accept-Ranges Cache-Control Content-Disposition Content-Encoding Content-Language"
                   + " Content-Range Content-Type ETag Expires Last-Modified x-amz-abort-date"
                   + " x-amz-abort-rule-id x-amz-archive-status x-amz-copy-source-version-id"
                   + " x-amz-delete-marker x-amz-expiration x-amz-missing-meta x-amz-mp-parts-count"
                   + " x-amz-replication-status x-amz-restore x-amz-storage-class"
                   + " x-amz-tagging-count x-amz-transition-default-minimum-object-size"
                   + " x-amz-version-id x-amz-website-redirect-location")
                  .split(" ", -1))
          .collect(Collectors.toMap(name -> name.toLowerCase(Locale.ROOT), name -> name));

  private static final Set<String> ON_ERRORS =
      Set.of("content-range", "retry-after", "x-amz-delete-marker", "x-amz-version-id");

  private AnswerHeaders() {}

  /** Passes on the allowed headers of a successful response. Their names are in lower case. */
  public static void pass(
      Iterable<Map.Entry<String, String>> lines, BiConsumer<String, String> passed) {
    pass(lines, KmsArns::withoutAccount, passed);
  }

  /**
   * Passes on the allowed headers, and masks the account in a KMS key's ARN with the given
   * function.
   */
  public static void pass(
      Iterable<Map.Entry<String, String>> lines,
      UnaryOperator<String> hideAccount,
      BiConsumer<String, String> passed) {
    for (Map.Entry<String, String> line : lines) {
      String name = line.getKey();
      String spelling = SPELLINGS.get(name);
      if (spelling != null || isOfAFamily(name)) {
        passed.accept(
            requireNonNullElse(spelling, name),
            name.equals(KmsArns.HEADER) ? hideAccount.apply(line.getValue()) : line.getValue());
      }
    }
  }

  /** The allowed headers of an error response. */
  public static Map<String, String> ofError(Iterable<Map.Entry<String, String>> lines) {
    Map<String, String> passed = new HashMap<>();
    lines.forEach(line -> passed.put(line.getKey(), line.getValue()));
    passed.keySet().retainAll(ON_ERRORS);
    return passed;
  }

  /** Some stores echo the customer's encryption key itself. */
  private static boolean isOfAFamily(String name) {
    return name.startsWith("x-amz-meta-")
        || name.startsWith("x-amz-checksum-")
        || name.startsWith("x-amz-object-lock-")
        || (name.startsWith("x-amz-server-side-encryption")
            && !name.equals("x-amz-server-side-encryption-customer-key"));
  }
}
