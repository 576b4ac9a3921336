package dev.rolegate.gateway.state;

/**
 * Something is stored that this build does not know. It may take rights away, so is not skipped.
 */
final class UnknownStateException extends RuntimeException {
  UnknownStateException(String what, String name) {
    super("this version does not know the " + what + " \"" + name + "\"");
  }
}
