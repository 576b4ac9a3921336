package dev.rolegate.gateway.support.problem;

import static java.util.Objects.requireNonNullElse;

import java.net.UnknownHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Turns a library's exception into a short message. */
public final class FailureMessages {
  private FailureMessages() {}

  /** The innermost cause, on one line. */
  public static String of(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    if (cause instanceof NoSuchFileException) {
      return "no such file";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    if (cause instanceof UnknownHostException) {
      return "unknown host";
    }
    return requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName())
        .replaceAll("\\s+", " ");
  }
}
