package dev.rolegate.gateway.identity;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventOrigin;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whoever holds a credential that works, in one snapshot of the access model. The credential is
 * either an access key or a session.
 *
 * @param projectId where it creates buckets
 */
public record Caller(
    Account account,
    Id projectId,
    @Nullable AccessKey key,
    @Nullable Session session,
    Boundaries boundaries) {
  /**
   * The holder of the key, unless the key is unknown, inactive or expired, or its account blocked.
   */
  public static Optional<Caller> holding(String accessKeyId, World world, Instant now) {
    return world
        .accessKey(accessKeyId)
        .filter(key -> key.worksAt(now))
        .map(key -> of(key, world))
        .filter(caller -> !caller.account.blocked());
  }

  /** The holder of the session, unless it has expired or one of its sources no longer stands. */
  public static Optional<Caller> holding(Session session, World world, Instant now) {
    if (!now.isBefore(session.expiresAt())) {
      return Optional.empty();
    }
    Id[] sourceIds = new Id[session.sources().size()];
    for (int i = 0; i < sourceIds.length; i++) {
      if (!session.sources().get(i).standsIn(world, now)) {
        return Optional.empty();
      }
      sourceIds[i] = session.sources().get(i).id();
    }
    Account account = world.get(Account.class, session.accountId());
    return Optional.of(
        new Caller(
            account,
            account instanceof ServiceAccount service
                ? service.projectId()
                : world
                    .find(AccessKey.class, sourceIds[0])
                    .map(AccessKey::projectId)
                    .orElseGet(
                        () ->
                            world.project(account.tenantId(), Project.DEFAULT).orElseThrow().id()),
            null,
            session,
            Boundaries.of(world, sourceIds).and(session.policies())));
  }

  /** The holder of the key, whether or not it works. */
  public static Caller of(AccessKey key, World world) {
    return new Caller(
        world.get(Account.class, key.accountId()),
        key.projectId(),
        key,
        null,
        Boundaries.of(world, key.id(), key.accountId()));
  }

  /** The same caller in a later snapshot, unless its credential has stopped working. */
  public Optional<Caller> in(World world, Instant now) {
    return session != null
        ? holding(session, world, now)
        : holding(accessKeyId(), world, now).filter(holder -> holder.senderId().equals(senderId()));
  }

  public String accessKeyId() {
    return session != null ? session.accessKeyId() : requireNonNull(key).accessKeyId();
  }

  /**
   * Whom limits count: the key, or the key, link or trust that a session began with. Making more
   * sessions therefore gains no larger share.
   */
  public Id senderId() {
    return session != null ? session.sources().get(0).id() : requireNonNull(key).id();
  }

  /** Whether the credential is a self-service key, or a session that began with one. */
  public boolean isSelfService(World world) {
    return world.find(AccessKey.class, senderId()).filter(AccessKey::selfService).isPresent();
  }

  /** The login that the credential came from, if any. */
  public Optional<Login> login(World world) {
    return Stream.ofNullable(session)
        .flatMap(held -> held.sources().stream())
        .flatMap(source -> world.find(Login.class, source.id()).stream())
        .findFirst();
  }

  /** The caller as the given tenant's audit log may show them. */
  public EventAuthor asAuthor(World world, Id tenantId, EventOrigin origin) {
    return EventAuthor.of(
        account, accessKeyId(), session == null ? null : session.origin(), world, tenantId, origin);
  }

  @Override
  public String toString() {
    return "the holder of " + accessKeyId();
  }
}
