package dev.rolegate.gateway.admin.files;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.identity.ConsoleMarkers;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Signer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * Presigns requests for one caller at one instant. It decides nothing: the S3 port does.
 *
 * @param s3Origin as {@link S3Endpoint} gives it
 */
public record Presigner(Signer signer, Credentials credentials, String s3Origin, Instant now) {
  /** A request has to begin within this time. It may take longer. */
  private static final Duration PAGE_VALIDITY = Duration.ofMinutes(5);

  private static final Set<OperationType> OF_THE_PAGE =
      Set.of(
          OperationType.LIST_BUCKETS,
          OperationType.LIST_OBJECTS_V2,
          OperationType.LIST_OBJECT_VERSIONS,
          OperationType.HEAD_OBJECT,
          OperationType.GET_OBJECT,
          OperationType.PUT_OBJECT,
          OperationType.COPY_OBJECT,
          OperationType.DELETE_OBJECT,
          OperationType.CREATE_MULTIPART_UPLOAD,
          OperationType.UPLOAD_PART,
          OperationType.COMPLETE_MULTIPART_UPLOAD,
          OperationType.ABORT_MULTIPART_UPLOAD);

  /** The parameters that the gateway sets, in lower case. */
  private static final Set<String> RESERVED =
      Set.of(
          ConsoleMarkers.PARAMETER,
          "action",
          "x-amz-algorithm",
          "x-amz-credential",
          "x-amz-date",
          "x-amz-expires",
          "x-amz-security-token",
          "x-amz-signature",
          "x-amz-signedheaders");

  /** A URL whose response a page of that origin may read. */
  public String forPage(FileRequest request, ConsoleMarkers markers, String pageOrigin) {
    check(request);
    Map<String, String> query = new HashMap<>(request.query());
    query.put(
        ConsoleMarkers.PARAMETER,
        markers.seal(pageOrigin, request.method(), request.path(), request.query()));
    return url(request, query, PAGE_VALIDITY);
  }

  /** A URL to pass on, which has no marker. */
  public String toShare(FileRequest download, Duration validity) {
    check(download);
    return url(download, download.query(), validity);
  }

  private String url(FileRequest request, Map<String, String> query, Duration validity) {
    String host = s3Origin.substring(s3Origin.indexOf("//") + 2);
    String path = PercentCoding.encodePath(request.path());
    return s3Origin
        + path
        + "?"
        + signer.presign(credentials, request.method(), host, path, query, now, validity);
  }

  private static void check(FileRequest request) {
    for (String name : request.query().keySet()) {
      if (RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
        throw Problem.invalid("a request to presign cannot have the parameter " + name);
      }
    }
    Operation operation;
    try {
      operation = request.operation();
    } catch (S3Exception malformed) {
      throw Problem.invalid(requireNonNull(malformed.getMessage()));
    }
    if (!operation.bucket().equals(request.bucket()) || !operation.key().equals(request.key())) {
      throw Problem.invalid("a bucket's name cannot be empty or hold a slash");
    }
    if (!OF_THE_PAGE.contains(operation.type())) {
      throw Problem.invalid("the console does not presign " + operation.type().s3Name());
    }
  }
}
