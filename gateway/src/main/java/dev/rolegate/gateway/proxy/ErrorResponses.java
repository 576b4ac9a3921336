package dev.rolegate.gateway.proxy;

import dev.rolegate.gateway.proxy.authorize.AllowedOperation;
import dev.rolegate.gateway.proxy.exchange.S3Exchange;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.CopySource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one place where any failure on the S3 port becomes an S3 error. */
final class ErrorResponses {
  private static final Logger LOG = LoggerFactory.getLogger(ErrorResponses.class);

  private ErrorResponses() {}

  static S3Exception forClient(Throwable failure, S3Exchange exchange) {
    return forClient(failure, exchange.id(), exchange.trace().allowed());
  }

  static S3Exception forClient(Throwable failure, String requestId) {
    return forClient(failure, requestId, null);
  }

  private static S3Exception forClient(
      Throwable failure, String requestId, @Nullable AllowedOperation allowed) {
    if (failure instanceof S3Exception error) {
      return error;
    }
    if (failure.getCause() instanceof S3Exception error) {
      return error;
    }

    if (failure instanceof Problem problem && problem.type() == Problem.Type.UNAVAILABLE) {
      if (problem.getCause() != null) {
        LOG.warn("{} failed: {}", requestId, problem.forOperators());
      }
      return ErrorCode.SERVICE_UNAVAILABLE.because(
          "Please try again: " + problem.getMessage() + ".");
    }
    if (failure instanceof IOException
        || failure instanceof UncheckedIOException
        || failure instanceof StoreFailure) {
      LOG.warn("{} lost {}: {}", requestId, storesOf(allowed), FailureMessages.of(failure));
      return ErrorCode.SERVICE_UNAVAILABLE.because("The store did not answer. Please try again.");
    }
    LOG.error("{} failed", requestId, failure);
    return ErrorCode.INTERNAL_ERROR.because(
        "The gateway failed. Its log has the cause, under this request's id.");
  }

  /**
   * Names the stores involved, for the log. A copy can call two. A failed bucket creation names its
   * store in the failure itself.
   */
  private static String storesOf(@Nullable AllowedOperation allowed) {
    if (allowed == null) {
      return "the store";
    }
    CopySource source = allowed.operation().source();
    String names =
        Stream.of(allowed.operation().bucket(), source == null ? "" : source.bucket())
            .flatMap(name -> allowed.decider().world().bucket(name).stream())
            .map(bucket -> " " + bucket.location().store())
            .distinct()
            .collect(Collectors.joining(" or"));
    return "the store" + names;
  }
}
