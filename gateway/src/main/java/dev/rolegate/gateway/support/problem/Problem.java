package dev.rolegate.gateway.support.problem;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.ModelException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A failure that a person can act on. It becomes a problem document, or one line on a terminal. */
public final class Problem extends RuntimeException {
  /** The kinds of failure, each with its HTTP status and its exit code. */
  public enum Type {
    FAILED(500, 1, "Internal Server Error"),
    INVALID(400, 2, "Bad Request"),
    NOT_ALLOWED_METHOD(405, 2, "Method Not Allowed"),
    TOO_LARGE(413, 2, "Content Too Large"),
    UNAUTHENTICATED(401, 3, "Unauthorized"),
    /**
     * A console call without a valid session. This is routine, and does not count as a failed
     * sign-in.
     */
    SIGNED_OUT(401, 3, "Unauthorized"),
    FORBIDDEN(403, 3, "Forbidden"),
    NOT_FOUND(404, 4, "Not Found"),
    CONFLICT(409, 5, "Conflict"),
    TOO_MANY(429, 6, "Too Many Requests"),
    UNAVAILABLE(503, 6, "Service Unavailable");

    private final int status;
    private final int exitCode;
    private final String title;

    Type(int status, int exitCode, String title) {
      this.status = status;
      this.exitCode = exitCode;
      this.title = title;
    }

    public static Type ofStatus(int status) {
      return Stream.of(values()).filter(type -> type.status == status).findFirst().orElse(FAILED);
    }

    public int status() {
      return status;
    }

    public int exitCode() {
      return exitCode;
    }

    public String title() {
      return title;
    }
  }

  /** Where in a document the fault lies: a JSON pointer, and a line from 1. */
  public record Place(String pointer, int line) {}

  private final Type type;
  private final @Nullable Place place;

  public Problem(Type type, String message, @Nullable Place place) {
    this(type, message, place, null);
  }

  private Problem(Type type, String message, @Nullable Place place, @Nullable Throwable cause) {
    super(message, cause, false, false);
    this.type = type;
    this.place = place;
  }

  public Problem(Type type, String message) {
    this(type, message, null);
  }

  public static Problem of(ModelException fault) {
    return new Problem(
        fault.isConflict() ? Type.CONFLICT : Type.INVALID, requireNonNull(fault.getMessage()));
  }

  public static Problem invalid(String message) {
    return new Problem(Type.INVALID, message);
  }

  public static Problem forbidden(String message) {
    return new Problem(Type.FORBIDDEN, message);
  }

  public static Problem notFound(String message) {
    return new Problem(Type.NOT_FOUND, message);
  }

  public static Problem conflict(String message) {
    return new Problem(Type.CONFLICT, message);
  }

  public static Problem unavailable(String message) {
    return new Problem(Type.UNAVAILABLE, message);
  }

  /**
   * The cause is only for operators. It goes to the log or their terminal, never into a response.
   */
  public static Problem unavailable(String message, Throwable cause) {
    return new Problem(Type.UNAVAILABLE, message, null, cause);
  }

  /** The message, and any cause after it. */
  public String forOperators() {
    return getMessage() + (getCause() == null ? "" : ": " + FailureMessages.of(this));
  }

  /** The same problem, with the file and the line in front of its message. */
  public Problem inFile(Object file) {
    return new Problem(
        type, file + (place == null ? "" : ":" + place.line()) + ": " + getMessage());
  }

  /**
   * The same problem, with its location made relative to the part of the document that the pointer
   * names.
   */
  public Problem within(String pointer) {
    return place == null || !place.pointer().startsWith(pointer)
        ? this
        : new Problem(
            type,
            getMessage(),
            new Place(place.pointer().substring(pointer.length()), place.line()));
  }

  public Type type() {
    return type;
  }

  public @Nullable Place place() {
    return place;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
