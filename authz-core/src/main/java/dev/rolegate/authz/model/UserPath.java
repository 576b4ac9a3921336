package dev.rolegate.authz.model;

import org.jspecify.annotations.Nullable;

/**
 * A {@link RulePath} in which {@code {user}} and {@code {user_id}} stand for the caller. Neither a
 * name nor an id can hold a wildcard, a slash or a brace, so both are always taken literally.
 */
public record UserPath(String text) {
  private static final String NAME = "{user}";
  private static final String ID = "{user_id}";

  public UserPath {
    String rest = new RulePath(text).text().replace(NAME, "_").replace(ID, "_");
    // A misspelled variable would otherwise give everyone the same folder.
    if (rest.equals(text) || rest.contains("{") || rest.contains("}") || text.contains("${")) {
      throw new ModelException(
          "the user path \"%s\" must contain {user} or {user_id}, and no other braces: put a path for the whole group in `paths`"
              .formatted(text));
    }
  }

  /** The user's own path. Null if it would be longer than any key. */
  public @Nullable RulePath of(User user) {
    // Reading an id that is not needed would cost each decision a CPU cache miss.
    String own =
        (text.contains(ID) ? text.replace(ID, user.id().value()) : text).replace(NAME, user.name());
    return RulePath.isTooLong(own) ? null : new RulePath(own);
  }

  /** Whether the path covers every key that this one does, for every user. */
  public boolean isWithin(RulePath other) {
    return other.coversAllUnder(text.substring(0, text.indexOf('{')));
  }

  /** Whether it is known to cover, for each user, no more than the other does. */
  public boolean isWithin(UserPath other) {
    return equals(other)
        || (other.text.endsWith("*")
            && text.startsWith(other.text.substring(0, other.text.length() - 1)));
  }

  @Override
  public String toString() {
    return text;
  }
}
