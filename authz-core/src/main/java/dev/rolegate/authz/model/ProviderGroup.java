package dev.rolegate.authz.model;

import java.util.Set;

/**
 * Maps a group of an identity provider to a group here. People whose tokens name it become members
 * when they sign in.
 *
 * @param name as the provider's tokens have it
 */
public record ProviderGroup(Id id, Id groupId, String provider, String name) implements Entity {
  public static final int MAX_A_GROUP = 100;
  private static final int MAX_CHARS = 1024;

  public ProviderGroup {
    if (name.isBlank()
        || name.length() > MAX_CHARS
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new ModelException(
          "a provider's group must have 1 to "
              + MAX_CHARS
              + " characters, and no control character");
    }
  }

  /** Whether a token's groups include it. Keycloak may write the top-level group x as /x. */
  public boolean isAmong(Set<String> claimed) {
    return claimed.contains(name) || (name.indexOf('/') < 0 && claimed.contains("/" + name));
  }
}
