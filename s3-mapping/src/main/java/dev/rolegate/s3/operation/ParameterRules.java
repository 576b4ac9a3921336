package dev.rolegate.s3.operation;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.Query;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Decides which parameters an operation keeps, and checks their values. */
final class ParameterRules {
  private static final int MAX_PART_NUMBER = 10_000;

  /** On a read, an empty value for one of these counts as absent. */
  private static final Set<String> EMPTY_IS_ABSENT =
      Set.of(
          "versionId",
          "partNumber",
          "max-keys",
          "max-uploads",
          "max-parts",
          "max-buckets",
          "part-number-marker",
          "version-id-marker",
          "upload-id-marker",
          "bucket-region",
          "encoding-type");

  private ParameterRules() {}

  static Map<String, String> passed(
      OperationType type, String subresource, Map<String, String> query) {
    boolean read = type.method().equals("GET") || type.method().equals("HEAD");
    Map<String, String> passed = new HashMap<>();
    query.forEach(
        (name, value) -> {
          if (read && value.isEmpty() && EMPTY_IS_ABSENT.contains(name)) {
            return;
          }
          if (type.passesParameter(name) || (!name.isEmpty() && name.equals(subresource))) {
            passed.put(name, checked(name, value, subresource));
          } else if (!read && !isIgnoredOnWrites(name)) {
            // Dropping it could turn some other operation into a delete or an overwrite.
            throw ErrorCode.INVALID_ARGUMENT.because(
                type.s3Name() + " does not take the parameter " + name + ".");
          }
        });
    if (!read && type.passesParameter("partNumber") && !passed.containsKey("partNumber")) {
      throw ErrorCode.INVALID_ARGUMENT.because(type.s3Name() + " needs a partNumber.");
    }
    if ("ListDirectoryBuckets".equals(query.get("x-id"))) {
      throw ErrorCode.NOT_IMPLEMENTED.because("Rolegate does not support directory buckets.");
    }
    return passed;
  }

  /** Bun puts a {@code response-content-type} into links of any method. */
  private static boolean isIgnoredOnWrites(String name) {
    return name.equals("x-id")
        || Query.isHeader(name)
        || (name.startsWith("response-") && OperationType.GET_OBJECT.passesParameter(name));
  }

  private static String checked(String name, String value, String subresource) {
    if (value.indexOf('\0') >= 0 || (name.startsWith("response-") && Headers.hasControls(value))) {
      throw invalid(name, "cannot hold control characters");
    }
    return switch (name) {
      case "prefix" -> ObjectKeys.checked(value);
      case "versionId" -> ObjectKeys.checkedVersion(value);
      case "partNumber" -> number(name, value, 1, MAX_PART_NUMBER);
      case "max-buckets" -> number(name, value, 1, 10_000);
      case "max-keys", "max-uploads", "max-parts" -> number(name, value, 0, Integer.MAX_VALUE);
      case "encoding-type" -> exactly(name, value, "url");
      case "list-type" -> exactly(name, value, "2");
      case "uploadId" -> value;
      default -> name.equals(subresource) ? "" : value;
    };
  }

  private static String number(String name, String value, int min, int max) {
    long number = value.matches("[0-9]{1,10}") ? Long.parseLong(value) : -1;
    if (number < min || number > max) {
      throw invalid(name, "must be an integer from " + min + " to " + max);
    }
    return Long.toString(number);
  }

  private static String exactly(String name, String value, String only) {
    if (!value.equals(only)) {
      throw invalid(name, "can only be " + only);
    }
    return value;
  }

  private static S3Exception invalid(String name, String cause) {
    return ErrorCode.INVALID_ARGUMENT
        .because("The parameter " + name + " " + cause + ".")
        .with("ArgumentName", name);
  }
}
