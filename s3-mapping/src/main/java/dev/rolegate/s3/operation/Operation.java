package dev.rolegate.s3.operation;

import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import java.util.HashMap;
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

  /**
   * The simplest request of that type, used to find out which permissions it needs.
   *
   * @param key the object's key, or a listing's prefix
   * @param source {@code BUCKET/KEY}, for a copy
   */
  public static Operation example(
      OperationType type, String bucket, String key, @Nullable String source) {
    Map<String, String> query = new HashMap<>();
    query.put(type.subresource(), "2");
    query.put(type.passesParameter("partNumber") ? "partNumber" : "", "1");
    query.put(type.isListing() ? "prefix" : "", key);
    query.remove("");
    Map<String, String> headers = new HashMap<>(Map.of("content-length", "0"));
    if (source != null) {
      headers.put(CopySource.HEADER, PercentCoding.encodePath(source));
    }
    String path =
        type == OperationType.LIST_BUCKETS
            ? "/"
            : "/" + bucket + (type.isOnObject() ? "/" + key : "");
    return of(
        RequestHead.parse(
            type.method(),
            PercentCoding.encodePath(path) + "?" + Query.canonical(query),
            Headers.of(headers.entrySet())));
  }

  /** The same operation without these parameters and headers. It needs no more than this one. */
  public Operation without(String... names) {
    Map<String, String> fewerParameters = new HashMap<>(parameters);
    Map<String, String> fewerHeaders = new HashMap<>(headers);
    for (String name : names) {
      fewerParameters.remove(name);
      fewerHeaders.remove(name);
    }
    return new Operation(
        type, bucket, key, fewerParameters, fewerHeaders, source, payload, expectedOwners);
  }

  /** The same operation on the current version of its object, or of a copy's source. */
  public Operation withoutVersion() {
    return source == null
        ? without("versionId")
        : new Operation(
            type,
            bucket,
            key,
            parameters,
            headers,
            new CopySource(source.bucket(), source.key(), null),
            payload,
            expectedOwners);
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
