package dev.rolegate.gateway.jobs.transfer;

/**
 * Ends a run before its iteration is over. The iteration can go on later from its last counted key.
 */
final class RunStoppedException extends RuntimeException {
  /** What becomes of the transfer. */
  enum Kind {
    /** Someone else has decided that: a person, or the next replica. */
    STOPPED,
    /** It tries again soon. */
    HELD_UP,
    /** It stays stopped until someone starts it. */
    FAILED
  }

  final Kind kind;

  RunStoppedException(Kind kind, String why) {
    super(why, null, false, false);
    this.kind = kind;
  }
}
