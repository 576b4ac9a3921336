package dev.rolegate.s3.signature;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.RequestHead;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a request states about its own signature. Nothing here has been verified yet.
 *
 * @param validity how long a presigned link lasts; null for a signature in the header
 */
public record Claim(
    String accessKeyId,
    Scope scope,
    Instant signedAt,
    @Nullable Duration validity,
    List<String> signedHeaders,
    Secret signature) {
  private static final Duration MAX_SKEW = Duration.ofMinutes(15);

  /** The request's claim, or nothing if it is anonymous. */
  public static Optional<Claim> of(RequestHead request) {
    return ClaimParser.parse(request);
  }

  public boolean isPresigned() {
    return validity != null;
  }

  S3Exception malformed(String cause) {
    return ClaimParser.malformed(isPresigned(), cause);
  }

  void checkTime(Instant now) {
    boolean ahead = signedAt.isAfter(now.plus(MAX_SKEW));
    if (validity == null) {
      if (ahead || signedAt.isBefore(now.minus(MAX_SKEW))) {
        throw ErrorCode.REQUEST_TIME_TOO_SKEWED
            .because("The request's time is over 15 minutes from the server's.")
            .with("RequestTime", Timestamps.format(signedAt))
            .with("ServerTime", now.truncatedTo(ChronoUnit.SECONDS).toString());
      }
    } else if (ahead) {
      throw ErrorCode.ACCESS_DENIED.because("Request is not valid yet");
    } else if (!now.isBefore(signedAt.plus(validity))) {
      throw ErrorCode.ACCESS_DENIED
          .because("Request has expired")
          .with("Expires", signedAt.plus(validity).toString());
    }
  }
}
