package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.store.StoreObjects;

/**
 * The result for one key in an iteration. The reason never contains the key.
 *
 * @param concurrentWrite whether a client wrote the key at the destination after it was listed
 */
record ObjectResult(Kind kind, String reason, boolean concurrentWrite) {
  static final ObjectResult COPIED = new ObjectResult(Kind.COPIED, "");
  static final ObjectResult DELETED = new ObjectResult(Kind.DELETED, "");
  static final ObjectResult UNCOUNTED = new ObjectResult(Kind.UNCOUNTED, "");
  static final String NOT_OLDER = "the destination is not older";
  static final String CONCURRENT_WRITE = "the destination was written meanwhile";

  enum Kind {
    COPIED,
    DELETED,
    SKIPPED,
    /** Skipped, although the destination seems to differ from the source. */
    SKIPPED_DIFFERENT,
    FAILED,
    UNCOUNTED
  }

  ObjectResult(Kind kind, String reason) {
    this(kind, reason, false);
  }

  /** A client has written the key meanwhile, and that write stays. */
  static ObjectResult afterConcurrentWrite(StoreObjects.Listed source, StoreObjects.Listed there) {
    return new ObjectResult(
        skipped(source, there, CONCURRENT_WRITE).kind(), CONCURRENT_WRITE, true);
  }

  /** The destination's object stays as it is. */
  static ObjectResult skipped(
      StoreObjects.Listed source, StoreObjects.Listed there, String reason) {
    return new ObjectResult(
        source.looksUnlike(there) ? Kind.SKIPPED_DIFFERENT : Kind.SKIPPED, reason);
  }
}
