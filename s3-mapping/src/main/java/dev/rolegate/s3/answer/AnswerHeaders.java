package dev.rolegate.s3.answer;

import java.util.List;
import java.util.Set;

/** The store's response headers that reach the client. The rest could name the store. */
public final class AnswerHeaders {
  private static final Set<String> NAMES =
      Set.of(
          ("accept-ranges cache-control content-disposition content-encoding content-language"
               + " content-range content-type etag expires last-modified x-amz-abort-date"
               + " x-amz-abort-rule-id x-amz-archive-status x-amz-copy-source-version-id"
               + " x-amz-delete-marker x-amz-expiration x-amz-missing-meta x-amz-mp-parts-count"
               + " x-amz-replication-status x-amz-restore x-amz-storage-class x-amz-tagging-count"
               + " x-amz-transition-default-minimum-object-size x-amz-version-id"
               + " x-amz-website-redirect-location")
              .split(" ", -1));

  private static final List<String> PREFIXES =
      List.of(
          "x-amz-meta-", "x-amz-checksum-", "x-amz-object-lock-", "x-amz-server-side-encryption");

  private static final Set<String> ON_ERRORS =
      Set.of("content-range", "retry-after", "x-amz-delete-marker", "x-amz-version-id");

  private AnswerHeaders() {}

  /** Whether the header with this lower-case name passes on a success. */
  public static boolean passes(String name) {
    if (NAMES.contains(name)) {
      return true;
    }
    // Some stores echo the customer's encryption key itself.
    return PREFIXES.stream().anyMatch(name::startsWith)
        && !name.equals("x-amz-server-side-encryption-customer-key");
  }

  public static boolean passesOnError(String name) {
    return ON_ERRORS.contains(name);
  }
}
