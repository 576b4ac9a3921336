package dev.rolegate.gateway.store.copy;

import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.s3.error.S3Exception;

/** An S3 error as the store sent it. Its text may reveal the store. */
public final class StoreRefusalException extends RuntimeException {
  private final transient ConnectedStore store;
  private final S3Exception stated;

  StoreRefusalException(ConnectedStore store, S3Exception stated) {
    super(stated.code(), null, false, false);
    this.store = store;
    this.stated = stated;
  }

  public ConnectedStore store() {
    return store;
  }

  public S3Exception stated() {
    return stated;
  }
}
