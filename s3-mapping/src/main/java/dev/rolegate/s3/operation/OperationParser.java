package dev.rolegate.s3.operation;

import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes an operation of a request's head. */
final class OperationParser {
  private OperationParser() {}

  static Operation parse(RequestHead request) {
    String bucket = ObjectKeys.checked(request.bucket());
    String key = ObjectKeys.checked(request.key());
    if (bucket.isEmpty() && request.path().length() > 1) {
      throw ErrorCode.INVALID_BUCKET_NAME.because("The path names no bucket.");
    }
    String level = key.isEmpty() ? (bucket.isEmpty() ? "/" : "/b") : "/b/k";

    Headers headers = HoistedHeaders.merge(request);
    String subresource = Routes.subresource(request.query());
    String source = headers.get(CopySource.HEADER);
    OperationType type = Routes.find(request.method(), level, subresource, source != null);
    if (type == OperationType.CREATE_BUCKET) {
      BucketNames.fault(bucket)
          .ifPresent(
              fault -> {
                throw ErrorCode.INVALID_BUCKET_NAME.because(fault);
              });
    }
    CopySource copySource = source != null && type.isCopy() ? CopySource.parse(source) : null;
    return new Operation(
        type,
        bucket,
        key,
        ParameterRules.passed(type, subresource, request.query()),
        HeaderRules.passed(type, headers),
        copySource,
        payload(type, headers),
        expectedOwners(headers, bucket, copySource));
  }

  private static Payload payload(OperationType type, Headers headers) {
    if (type.body() == BodyKind.DATA
        && !headers.has("content-length")
        && !headers.has("transfer-encoding")) {
      throw ErrorCode.MISSING_CONTENT_LENGTH.because(
          "You must provide the Content-Length HTTP header.");
    }
    Checksum stated = Checksum.statedIn(headers).orElse(null);
    // On Complete, the header is about the object rather than the list of its parts.
    boolean ofBody =
        type.body() != BodyKind.NONE && type != OperationType.COMPLETE_MULTIPART_UPLOAD;
    return Payload.of(headers, type.body().limit(), ofBody ? stated : null);
  }

  private static Map<String, String> expectedOwners(
      Headers headers, String bucket, @Nullable CopySource source) {
    Map<String, String> owners = new HashMap<>();
    String owner = headers.get("x-amz-expected-bucket-owner");
    if (owner != null) {
      owners.put(bucket, owner);
    }
    String sourceOwner = headers.get("x-amz-source-expected-bucket-owner");
    if (source != null && sourceOwner != null) {
      // Two different expected owners for one bucket can never match.
      owners.merge(source.bucket(), sourceOwner, (one, other) -> one.equals(other) ? one : "");
    }
    return owners;
  }
}
