package dev.rolegate.authz.model;

/** A value or a change that the access model does not admit. The message is meant for users. */
public final class ModelException extends RuntimeException {
  public ModelException(String message) {
    super(message);
  }
}
