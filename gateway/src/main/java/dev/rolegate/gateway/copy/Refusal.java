package dev.rolegate.gateway.copy;

import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.s3.error.S3Exception;

/** A store's error, as it stated it. It may name the store. */
public final class Refusal extends RuntimeException {
  private final transient OpenStore store;
  private final S3Exception stated;

  Refusal(OpenStore store, S3Exception stated) {
    super(stated.code(), null, false, false);
    this.store = store;
    this.stated = stated;
  }

  public OpenStore store() {
    return store;
  }

  public S3Exception stated() {
    return stated;
  }
}
