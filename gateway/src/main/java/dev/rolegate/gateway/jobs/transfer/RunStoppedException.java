package dev.rolegate.gateway.jobs.transfer;

/**
 * Ends a run before its iteration is over. The iteration can resume later from its last counted
 * key.
 */
final class RunStoppedException extends RuntimeException {
  /** What happens to the transfer next. */
  enum Kind {
    /** The run saves no status: a user has changed the transfer, or another replica takes over. */
    STOPPED,
    /** The transfer is retried soon. */
    RETRY_LATER,
    /** The transfer stays stopped until someone starts it. */
    FAILED
  }

  final Kind kind;

  RunStoppedException(Kind kind, String why) {
    super(why, null, false, false);
    this.kind = kind;
  }
}
