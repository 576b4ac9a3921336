package dev.rolegate.s3.operation;

import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.Headers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which headers an operation keeps. The rest are dropped, or refused where that would
 * mislead.
 */
final class HeaderRules {
  static final String BYPASS = "x-amz-bypass-governance-retention";

  private static final Set<String> HARMLESS_ACLS =
      Set.of("private", "bucket-owner-read", "bucket-owner-full-control");

  /**
   * These look like metadata, but MinIO treats them as commands. One unpacks an archive to other
   * keys.
   */
  private static final Pattern STORE_CONTROL =
      Pattern.compile(
          "x-amz-meta-(snowball-auto-extract|(x-)?minio-.*|x-rgw-.*|x-amz-unencrypted-.*)");

  /**
   * Without these, a request would do something other than it asks, such as overwrite for append.
   */
  private static final List<String> UNSUPPORTED =
      Stream.of(
              "write-offset-bytes",
              "rename-source",
              "object-lock-event-hold",
              "object-if-match",
              "mfa",
              "bucket-namespace")
          .map(name -> "x-amz-" + name)
          .toList();

  /**
   * The headers for which an empty value counts as absent. Metadata, conditions, ranges and
   * customers' keys are not among them.
   */
  private static final Pattern EMPTY_IS_ABSENT =
      Pattern.compile(
          "x-amz-(acl|grant-.*|mfa|tagging|storage-class|website-redirect-location|object-lock-.*"
              + "|(metadata|tagging)-directive|checksum-(algorithm|mode|type)|bucket-namespace"
              + "|server-side-encryption(-aws-kms-key-id|-bucket-key-enabled|-context)?)");

  private HeaderRules() {}

  static Map<String, String> passed(OperationType type, Headers headers) {
    Map<String, String> passed = new HashMap<>();
    headers
        .asMap()
        .forEach(
            (name, value) -> {
              if (name.startsWith("x-amz-")) {
                if (asksForNothing(name, value)) {
                  return;
                }
                refuseIfMisleading(type, name, value);
              }
              if (type.passesHeader(name)) {
                passed.put(name, value);
              }
            });
    if (passed.isEmpty()) {
      return Map.of();
    }
    passed.computeIfPresent("content-encoding", (name, value) -> withoutFraming(value));
    passed.computeIfPresent(
        BYPASS, (name, value) -> value.equalsIgnoreCase("true") ? "true" : null);
    passed.computeIfPresent(
        "x-amz-checksum-algorithm", (name, value) -> ChecksumAlgorithm.named(value).name());
    passed.computeIfPresent(
        "x-amz-mp-object-size", (name, value) -> Long.toString(headers.size(name)));
    return passed;
  }

  /** Whether the header has no effect on any store. Some stores would still refuse it. */
  private static boolean asksForNothing(String name, String value) {
    if (value.isEmpty()) {
      return EMPTY_IS_ABSENT.matcher(name).matches();
    }
    return (name.equals("x-amz-tagging-directive") && value.equals("COPY"))
        || (name.equals("x-amz-bucket-namespace") && value.equals("global"));
  }

  private static void refuseIfMisleading(OperationType type, String name, String value) {
    if (name.equals("x-amz-server-side-encryption")
        && (type == OperationType.GET_OBJECT || type == OperationType.HEAD_OBJECT)) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          name + " is for writes: a read cannot ask for an encryption.");
    }
    if (name.startsWith("x-amz-grant-")
        || (name.equals("x-amz-acl") && !HARMLESS_ACLS.contains(value))) {
      throw ErrorCode.ACCESS_CONTROL_LIST_NOT_SUPPORTED.because(
          "The bucket does not allow ACLs: grant access with a permit or a bucket policy rule.");
    }
    if (name.startsWith("x-amz-meta-") && isStoreControl(name)) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "The metadata " + name + " is a private control of some stores.");
    }
    for (String unsupported : UNSUPPORTED) {
      if (name.startsWith(unsupported)) {
        throw ErrorCode.NOT_IMPLEMENTED.because(
            "Rolegate does not support the header " + name + ".");
      }
    }
  }

  static boolean isStoreControl(String name) {
    return STORE_CONTROL.matcher(name.replace('_', '-')).matches();
  }

  static @Nullable String withoutFraming(String contentEncoding) {
    String rest =
        Stream.of(contentEncoding.split(",", -1))
            .filter(coding -> !coding.trim().equalsIgnoreCase("aws-chunked"))
            .collect(Collectors.joining(","))
            .trim();
    return rest.isEmpty() ? null : rest;
  }
}
