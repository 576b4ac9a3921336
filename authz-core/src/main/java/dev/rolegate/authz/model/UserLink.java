package dev.rolegate.authz.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;

/**
 * Says which person at an identity provider a user is.
 *
 * @param claimsAt when the provider issued the newest token that the gateway has seen
 */
public record UserLink(Id id, Id userId, String issuer, String subject, Instant claimsAt)
    implements Entity {
  private static final int MAX_CHARS = 255;

  public UserLink {
    if (subject.isEmpty()
        || subject.length() > MAX_CHARS
        || subject.chars().anyMatch(Character::isISOControl)
        || !UTF_8.newEncoder().canEncode(subject)) {
      throw new ModelException(
          "a person's subject must have 1 to "
              + MAX_CHARS
              + " characters, and no control character");
    }
  }

  public static UserLink of(User user, String issuer, String subject) {
    return new UserLink(Id.random("user-link"), user.id(), issuer, subject, Instant.EPOCH);
  }

  public UserLink withClaimsAt(Instant issuedAt) {
    return new UserLink(id, userId, issuer, subject, issuedAt);
  }
}
