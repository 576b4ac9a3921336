package dev.rolegate.gateway.state;

/**
 * The database holds something that this build does not know. It may restrict rights, so it must
 * not be ignored.
 */
final class UnknownStateException extends RuntimeException {
  UnknownStateException(String what, String name) {
    super("this version does not know the " + what + " \"" + name + "\"");
  }
}
