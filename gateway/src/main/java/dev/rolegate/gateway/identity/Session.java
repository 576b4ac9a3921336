package dev.rolegate.gateway.identity;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.s3.policy.IamPolicy;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A temporary credential. It is stored nowhere: all of this travels in its token, and each use
 * checks its sources against the access model.
 *
 * @param username what {@code ${aws:username}} stands for in its policies
 * @param sources what it depends on, starting with the key, the link or the trust that it began
 *     with
 */
public record Session(
    String accessKeyId,
    Id accountId,
    String username,
    EventAuthor.SessionOrigin origin,
    Instant expiresAt,
    List<Source> sources,
    List<IamPolicy> policies) {
  /**
   * A key, a link, a login, an account, a membership or a trust on the way to a session.
   *
   * @param mark its {@link SessionRevocation}'s mark at that time
   */
  public record Source(Id id, long mark) {
    boolean standsIn(World world, Instant now) {
      Entity entity = world.find(Entity.class, id).orElse(null);
      Instant end = entity == null ? null : expiryOf(entity);
      return entity != null
          && SessionRevocation.markOf(id, world) <= mark
          && (end == null || now.isBefore(end))
          && !(entity instanceof AccessKey key && !key.active())
          && !(entity instanceof Account account && account.blocked());
    }
  }

  static @Nullable Instant expiryOf(Entity source) {
    if (source instanceof AccessKey key) {
      return key.expiresAt();
    }
    if (source instanceof AuthorizedKey key) {
      return key.expiresAt();
    }
    if (source instanceof Login login) {
      return login.expiresAt();
    }
    return source instanceof Membership membership ? membership.expiresAt() : null;
  }
}
