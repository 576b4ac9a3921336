package dev.rolegate.gateway.support.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.ObjectKeys;

/**
 * A bucket and a folder in it, which people write as {@code BUCKET[/PREFIX]}.
 *
 * @param prefix empty, or ending in a slash
 */
public record BucketFolder(String bucket, String prefix) {
  private static final int MAX_PREFIX_BYTES = 900;

  public static BucketFolder parse(String text) {
    String[] parts = text.replaceFirst("^s3://", "").split("/", 2);
    return new BucketFolder(parts[0], prefixOf(parts.length > 1 ? parts[1] : ""));
  }

  public static String prefixOf(String text) {
    if (text.getBytes(UTF_8).length > MAX_PREFIX_BYTES) {
      throw Problem.invalid("a prefix has at most " + MAX_PREFIX_BYTES + " bytes");
    }
    if (text.endsWith("*")) {
      throw Problem.invalid("a prefix is a folder, and takes no *");
    }
    try {
      return ObjectKeys.checked(text.isEmpty() || text.endsWith("/") ? text : text + "/");
    } catch (S3Exception e) {
      throw Problem.invalid("the prefix is not valid: " + e.getMessage());
    }
  }

  @Override
  public String toString() {
    return prefix.isEmpty() ? bucket : bucket + "/" + prefix;
  }
}
