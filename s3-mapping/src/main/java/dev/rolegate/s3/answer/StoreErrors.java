package dev.rolegate.s3.answer;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.XmlText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Turns a store's error into one that a client may see. */
public final class StoreErrors {
  /** Errors about the gateway's own key, clock or region. The caller did not cause them. */
  private static final Set<String> ABOUT_THE_GATEWAY =
      Set.of(
          "AccountProblem",
          "AllAccessDisabled",
          "AuthorizationHeaderMalformed",
          "ExpiredToken",
          "InvalidAccessKeyId",
          "InvalidSecurity",
          "InvalidToken",
          "RequestTimeTooSkewed",
          "SignatureDoesNotMatch",
          "TokenRefreshRequired",
          "UserSuspended");

  private static final List<String> HARMLESS_DETAILS =
      List.of(
          "Key",
          "VersionId",
          "BucketName",
          "Condition",
          "RangeRequested",
          "ActualObjectSize",
          "ArgumentName",
          "PartNumber",
          "ETag",
          "ProposedSize",
          "MinSizeAllowed",
          "MaxSizeAllowed",
          "StorageClass");

  /** Ceph RGW answers NoSuchKey to some of these once the upload has ended. */
  private static final Set<OperationType> NAMING_ONLY_AN_UPLOAD =
      Set.of(
          OperationType.LIST_PARTS,
          OperationType.UPLOAD_PART,
          OperationType.ABORT_MULTIPART_UPLOAD);

  private static final Pattern MISSING_MD5 =
      Pattern.compile("(?i)missing.{0,40}content-?md5|content-md5.{0,60}required");
  private static final Pattern MISSING_CHECKSUM =
      Pattern.compile("(?i)checksum missing|actual checksum type: null");

  private StoreErrors() {}

  /** The error as the store stated it. It may name the store, so it is for the log only. */
  public static S3Exception read(int status, String body) {
    Map<String, String> details = new LinkedHashMap<>();
    HARMLESS_DETAILS.forEach(
        name ->
            XmlText.first(body, name)
                .filter(value -> !value.isEmpty())
                .ifPresent(value -> details.put(name, value)));
    String code =
        XmlText.first(body, "Code")
            .filter(text -> text.matches("[A-Za-z0-9.]{1,64}"))
            .orElse(codeOf(status));
    return new S3Exception(status, code, XmlText.first(body, "Message").orElse(""), details);
  }

  /** Whether the store wants an MD5 or any checksum, as Amazon does in a locked bucket. */
  public static boolean missesAnMd5(S3Exception error) {
    return error.status() == 400
        && MISSING_MD5.matcher(error.code() + " " + error.getMessage()).find();
  }

  /** Whether the store wants any checksum, or the one that a part's upload was created with. */
  public static boolean missesAChecksum(S3Exception error) {
    return missesAnMd5(error)
        || (error.status() == 400 && MISSING_CHECKSUM.matcher(error.getMessage()).find());
  }

  /** Whether the store refused or redirected the gateway itself. */
  public static boolean isAboutTheGateway(S3Exception stated, Operation operation) {
    return stated.status() / 100 == 3
        || stated.status() == 401
        || ABOUT_THE_GATEWAY.contains(stated.code())
        || (stated.is(ErrorCode.ACCESS_DENIED) && !canBeDeniedOnItsMerits(operation));
  }

  /**
   * The error for the client.
   *
   * @param privateWords what must not be shown: the store's host and key id
   */
  public static S3Exception forClient(
      S3Exception stated, Operation operation, List<String> privateWords) {
    if (isAboutTheGateway(stated, operation)) {
      return ErrorCode.BAD_GATEWAY.because(
          "The store refused the gateway. The gateway's log has the cause.");
    }
    if (stated.is(ErrorCode.NO_SUCH_KEY) && NAMING_ONLY_AN_UPLOAD.contains(operation.type())) {
      return ErrorCode.NO_SUCH_UPLOAD.because(
          "The upload does not exist: it may have been completed or aborted.");
    }
    String message = stated.getMessage();
    boolean revealing =
        (stated.status() >= 500 && stated.status() != 501)
            || stated.is(ErrorCode.ACCESS_DENIED)
            || message.contains("arn:")
            || privateWords.stream().anyMatch(message::contains);
    String shown =
        revealing || message.isEmpty() ? "The store answered " + stated.code() + "." : message;
    // The store may know the bucket by another name.
    Map<String, String> details = new LinkedHashMap<>(stated.details());
    if (operation.source() == null) {
      details.replace("BucketName", operation.bucket());
    } else {
      details.remove("BucketName");
    }
    return new S3Exception(stated.status(), stated.code(), shown, details);
  }

  /**
   * Whether AccessDenied may be about the request itself. Stores also send it for a locked object
   * and for a wrong encryption key.
   */
  private static boolean canBeDeniedOnItsMerits(Operation operation) {
    return switch (operation.type()) {
      case DELETE_OBJECTS, PUT_OBJECT_RETENTION -> true;
      case DELETE_OBJECT -> operation.parameters().containsKey("versionId");
      default ->
          operation.headers().keySet().stream().anyMatch(name -> name.endsWith("-customer-key"));
    };
  }

  /** The error code for a status. Responses to HEAD have no body that could state one. */
  private static String codeOf(int status) {
    return switch (status) {
      case 403 -> "AccessDenied";
      case 404 -> "NotFound";
      case 405 -> "MethodNotAllowed";
      case 412 -> "PreconditionFailed";
      case 416 -> "InvalidRange";
      case 501 -> "NotImplemented";
      default -> status >= 500 ? "InternalError" : "InvalidRequest";
    };
  }
}
