package dev.rolegate.gateway.admin.files;

import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.Operation;
import java.util.Map;

/**
 * An S3 request of the Files page, in path style.
 *
 * @param bucket empty to list the buckets
 * @param key empty for a request about the bucket
 * @param query with any {@code x-amz-} headers, which a presigned request carries there
 */
public record FileRequest(String method, String bucket, String key, Map<String, String> query) {
  /** Stands for any version: all of them take the same permissions. */
  private static final String SOME_VERSION = "1";

  public static FileRequest download(String bucket, String key) {
    return new FileRequest("GET", bucket, key, Map.of());
  }

  static FileRequest downloadVersion(String bucket, String key) {
    return new FileRequest("GET", bucket, key, Map.of("versionId", SOME_VERSION));
  }

  static FileRequest upload(String bucket, String key) {
    return new FileRequest("PUT", bucket, key, Map.of());
  }

  static FileRequest delete(String bucket, String key) {
    return new FileRequest("DELETE", bucket, key, Map.of());
  }

  static FileRequest restore(String bucket, String key) {
    String source = new CopySource(bucket, key, SOME_VERSION).toHeader();
    return new FileRequest("PUT", bucket, key, Map.of(CopySource.HEADER, source));
  }

  static FileRequest list(String bucket, String prefix) {
    return new FileRequest(
        "GET", bucket, "", Map.of("list-type", "2", "prefix", prefix, "delimiter", "/"));
  }

  static FileRequest listVersions(String bucket, String prefix) {
    return new FileRequest(
        "GET", bucket, "", Map.of("versions", "", "prefix", prefix, "delimiter", "/"));
  }

  /** Not encoded. */
  String path() {
    return "/" + bucket + (key.isEmpty() ? "" : "/" + key);
  }

  /**
   * The request as the S3 port will read it.
   *
   * @throws S3Exception if the S3 port would refuse it as malformed
   */
  Operation operation() {
    return Operation.of(
        RequestHead.parse(
            method,
            PercentCoding.encodePath(path()) + "?" + Query.canonical(query),
            Headers.of(Map.of("content-length", "0").entrySet())));
  }
}
