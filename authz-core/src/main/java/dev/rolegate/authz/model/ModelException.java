package dev.rolegate.authz.model;

/** A value or a change that the access model does not admit. The message is meant for users. */
public final class ModelException extends RuntimeException {
  private final boolean conflict;

  public ModelException(String message) {
    this(message, false);
  }

  ModelException(String message, boolean conflict) {
    super(message);
    this.conflict = conflict;
  }

  /** Whether the change is valid in itself, and only conflicts with something that exists. */
  public boolean isConflict() {
    return conflict;
  }
}
