package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNull;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A failed call of the gateway's own. The message names the store, so it is for operators only. */
public final class StoreFailure extends RuntimeException {
  private final transient @Nullable S3Exception stated;

  StoreFailure(String message, @Nullable S3Exception stated) {
    super(message, null, false, false);
    this.stated = stated;
  }

  /** The store's error, if it answered at all. */
  public Optional<S3Exception> stated() {
    return Optional.ofNullable(stated);
  }

  /** Whether the store said no for certain, and so did nothing. */
  public boolean isRefusal() {
    return stated != null && stated.status() < 500;
  }

  /** The cause in words that any admin may see. */
  public String withoutTheStore() {
    return "the store "
        + stated().map(error -> "answered " + error.code()).orElse("did not answer")
        + "; the gateway's log has the cause";
  }

  boolean is(ErrorCode code) {
    return stated != null && stated.is(code);
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
