package dev.rolegate.authz.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** An account's membership of a group, permanent or until an instant. */
public record Membership(Id id, Id groupId, Id accountId, @Nullable Instant expiresAt)
    implements Entity {
  public static Membership of(Group group, Account account) {
    return new Membership(Id.random("membership"), group.id(), account.id(), null);
  }

  public Membership until(@Nullable Instant expiry) {
    return new Membership(id, groupId, accountId, expiry);
  }

  public boolean holdsAt(Instant now) {
    return expiresAt == null || now.isBefore(expiresAt);
  }
}
