package dev.rolegate.s3.operation;

import dev.rolegate.s3.body.Payload;

/** What an operation's body is, and how large it may be. */
public enum BodyKind {
  /** A body, if there is one, is verified and then discarded. */
  NONE(64 * 1024),
  /** XML that is parsed whole and written afresh. */
  DOCUMENT(4 * 1024 * 1024),
  /** An object or a part, which streams. */
  DATA(Payload.MAX_OBJECT_BYTES);

  private final long limit;

  BodyKind(long limit) {
    this.limit = limit;
  }

  long limit() {
    return limit;
  }
}
