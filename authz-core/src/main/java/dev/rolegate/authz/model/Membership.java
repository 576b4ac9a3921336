package dev.rolegate.authz.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An account's membership of a group, permanent or until an instant. An account can be in one group
 * directly and by several mappings at once.
 *
 * @param providerGroupId the {@link ProviderGroup} that admitted it; null for a direct member
 */
public record Membership(
    Id id, Id groupId, Id accountId, @Nullable Instant expiresAt, @Nullable Id providerGroupId)
    implements Entity {
  /** A direct membership. */
  public Membership(Id id, Id groupId, Id accountId, @Nullable Instant expiresAt) {
    this(id, groupId, accountId, expiresAt, null);
  }

  public static Membership of(ProviderGroup mapping, Id userId, Instant expiresAt) {
    return new Membership(
        Id.random("membership"), mapping.groupId(), userId, expiresAt, mapping.id());
  }

  public static Membership of(Group group, Account account) {
    return new Membership(Id.random("membership"), group.id(), account.id(), null);
  }

  public Membership until(@Nullable Instant expiry) {
    return new Membership(id, groupId, accountId, expiry, providerGroupId);
  }

  public boolean isDirect() {
    return providerGroupId == null;
  }

  public boolean holdsAt(Instant now) {
    return expiresAt == null || now.isBefore(expiresAt);
  }
}
