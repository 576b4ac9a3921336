package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.store.StoreObjects;

/**
 * What became of one key in an iteration. The reason names no key.
 *
 * @param overtaken whether a client wrote the key at the destination after it was listed
 */
record ObjectResult(Kind kind, String reason, boolean overtaken) {
  static final ObjectResult COPIED = new ObjectResult(Kind.COPIED, "");
  static final ObjectResult DELETED = new ObjectResult(Kind.DELETED, "");
  static final ObjectResult UNCOUNTED = new ObjectResult(Kind.UNCOUNTED, "");
  static final String NOT_OLDER = "the destination is not older";
  static final String OVERTAKEN = "the destination was written meanwhile";

  enum Kind {
    COPIED,
    DELETED,
    SKIPPED,
    /** Skipped, although the destination looks unlike the source. */
    LEFT_UNLIKE,
    FAILED,
    UNCOUNTED
  }

  ObjectResult(Kind kind, String reason) {
    this(kind, reason, false);
  }

  /** A client has written the key meanwhile, and that write stays. */
  static ObjectResult overtakenBy(StoreObjects.Listed source, StoreObjects.Listed there) {
    return new ObjectResult(left(source, there, OVERTAKEN).kind(), OVERTAKEN, true);
  }

  /** The destination's object stays as it is. */
  static ObjectResult left(StoreObjects.Listed source, StoreObjects.Listed there, String reason) {
    return new ObjectResult(source.looksUnlike(there) ? Kind.LEFT_UNLIKE : Kind.SKIPPED, reason);
  }
}
