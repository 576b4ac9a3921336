package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * A failure of a store request that the gateway made itself. The message contains the store's
 * address, so only operators may see it.
 */
public final class StoreFailure extends RuntimeException {
  private final transient @Nullable S3Exception stated;
  private final String forAdmins;
  private final boolean retried;

  /** The response's status, even if its body was not an S3 error. 0 if there was no response. */
  private final int status;

  private StoreFailure(
      String message, String forAdmins, @Nullable S3Exception stated, int status, boolean retried) {
    super(message, null, false, false);
    this.forAdmins = forAdmins;
    this.stated = stated;
    this.status = status;
    this.retried = retried;
  }

  /**
   * The cause completes a sentence that starts with the store's name. It must contain no host or
   * key.
   */
  static StoreFailure of(StoreEndpoint store, String cause, @Nullable S3Exception stated) {
    return new StoreFailure(
        store + " " + cause,
        named(store, cause),
        stated,
        stated == null ? 0 : stated.status(),
        false);
  }

  /** The response was not an S3 error, as when a proxy in front of the store sends its own page. */
  static StoreFailure notS3(StoreEndpoint store, int status) {
    String cause = "does not answer as S3 does: status " + status;
    return new StoreFailure(store + " " + cause, named(store, cause), null, status, false);
  }

  /** The store answered with that error. */
  static StoreFailure answered(StoreEndpoint store, S3Exception error) {
    S3Exception stated = withUsualCode(error);
    String code = " (" + error.code() + "): check ";
    return of(
        store,
        switch (stated.code()) {
          case "InvalidAccessKeyId" ->
              "does not know the access key"
                  + code
                  + store.setting("ROLEGATE_BACKEND_ACCESS_KEY", "access_key");
          case "SignatureDoesNotMatch" ->
              "refused the secret key"
                  + code
                  + store.setting("ROLEGATE_BACKEND_SECRET_KEY", "secret_key");
          case "AuthorizationHeaderMalformed" ->
              "refused the region" + code + store.setting("--backend-region", "region");
          case "RequestTimeTooSkewed" -> "refused the time" + code + "both clocks";
          default -> "answered " + error.code();
        },
        stated);
  }

  /** A BucketNotEmpty error that the gateway raises on the store's behalf. */
  public static StoreFailure notEmpty(StoreEndpoint store, String bucket) {
    return of(
        store,
        "has objects or versions in the bucket (BucketNotEmpty)",
        new S3Exception(
            409,
            "BucketNotEmpty",
            "The bucket you tried to delete is not empty.",
            Map.of("BucketName", bucket)));
  }

  /**
   * No complete response arrived. A library's message may contain the host, so admins see only the
   * kind of failure.
   */
  public static StoreFailure unanswered(StoreEndpoint store, Throwable failure) {
    String cause = FailureMessages.of(failure);
    String advice =
        isTimeout(failure)
            ? "; see --backend-timeout"
            : cause.contains("certification path")
                ? "; name its CA with " + store.setting("--backend-ca", "ca")
                : "";
    String kind;
    if (isTimeout(failure)) {
      kind = "it was silent for too long";
    } else if (isCausedBy(failure, UnknownHostException.class)) {
      kind = "its host name is unknown";
    } else if (isCausedBy(failure, ConnectException.class)) {
      kind = "it takes no connection";
    } else if (isCausedBy(failure, SSLException.class)) {
      kind = "TLS failed";
    } else {
      kind = "its answer was cut off or could not be read";
    }
    return new StoreFailure(
        "cannot reach " + store + ": " + cause + advice,
        named(store, "did not answer: " + kind + advice),
        null,
        0,
        false);
  }

  static boolean isTimeout(Throwable failure) {
    return isCausedBy(failure, SocketTimeoutException.class);
  }

  /** Marks this as the failure of a retry, whose first attempt may have taken effect. */
  StoreFailure afterRetry() {
    return new StoreFailure(getMessage(), forAdmins, stated, status, true);
  }

  /** The store's error, if it answered at all. */
  public Optional<S3Exception> stated() {
    return Optional.ofNullable(stated);
  }

  /** Whether the store responded with a status below 500, so that a retry would not help. */
  public boolean isRefusal() {
    return stated != null && stated.status() < 500;
  }

  /** Whether it is a refusal, a 501, or a 4xx from a proxy in front of the store. */
  public boolean isRejection() {
    return isRefusal() || status / 100 == 4 || status == 501;
  }

  /** Whether it is certain that the store did nothing. */
  public boolean changedNothing() {
    return isRefusal() && !retried;
  }

  /** The store's configured name and the cause, in words that any admin may see. */
  public String withoutTheStore() {
    return forAdmins;
  }

  boolean is(ErrorCode code) {
    return stated != null && stated.is(code);
  }

  boolean hasStatus(int... statuses) {
    return stated != null && IntStream.of(statuses).anyMatch(each -> each == status);
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }

  /** Garage answers a wrong key with AccessDenied, and only its message tells the cause. */
  private static S3Exception withUsualCode(S3Exception error) {
    if (error.is(ErrorCode.ACCESS_DENIED)) {
      if (error.getMessage().contains("No such key")) {
        return ErrorCode.INVALID_ACCESS_KEY_ID.because("");
      } else if (error.getMessage().contains("Invalid signature")) {
        return ErrorCode.SIGNATURE_DOES_NOT_MATCH.because("");
      }
    }
    return error;
  }

  private static String named(StoreEndpoint store, String cause) {
    return "the store " + store.name() + " " + cause;
  }

  private static boolean isCausedBy(Throwable failure, Class<? extends Throwable> type) {
    return Stream.iterate(failure, cause -> cause != null, Throwable::getCause)
        .anyMatch(type::isInstance);
  }
}
