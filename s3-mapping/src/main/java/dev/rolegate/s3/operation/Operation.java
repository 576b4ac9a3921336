package dev.rolegate.s3.operation;

import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.RequestHead;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request, parsed once. This value is what gets authorized, and the store's request is built from
 * it alone.
 *
 * @param bucket empty for ListBuckets
 * @param key empty unless the operation is on an object
 * @param parameters the subresource and the parameters that the table lets pass, decoded
 * @param headers the headers that the table lets pass
 * @param expectedOwners by bucket name, the owner id that the request is conditional on
 */
public record Operation(
    OperationType type,
    String bucket,
    String key,
    Map<String, String> parameters,
    Map<String, String> headers,
    @Nullable CopySource source,
    Payload payload,
    Map<String, String> expectedOwners) {
  public Operation {
    parameters = Map.copyOf(parameters);
    headers = Map.copyOf(headers);
    expectedOwners = Map.copyOf(expectedOwners);
  }

  /**
   * Parses an authenticated request.
   *
   * @throws S3Exception unless it is a well-formed operation of the table
   */
  public static Operation of(RequestHead request) {
    return OperationParser.parse(request);
  }

  /** The encoded path of the bucket or the object. */
  public String path() {
    return PercentCoding.encodePath("/" + bucket + (key.isEmpty() ? "" : "/" + key));
  }

  /** Leaves out the headers, which may hold a customer's encryption key. */
  @Override
  public String toString() {
    return type.s3Name() + " " + path();
  }
}
