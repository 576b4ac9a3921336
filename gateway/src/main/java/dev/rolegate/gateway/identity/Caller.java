package dev.rolegate.gateway.identity;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.World;
import java.time.Instant;
import java.util.Optional;

/** A valid key, and the account that holds it. */
public record Caller(AccessKey key, Account account) {
  /**
   * The holder of the key, unless the key is unknown, inactive or expired, or its account blocked.
   */
  public static Optional<Caller> holding(String accessKeyId, World world, Instant now) {
    return world
        .accessKey(accessKeyId)
        .filter(key -> key.worksAt(now))
        .map(key -> new Caller(key, world.get(Account.class, key.accountId())))
        .filter(caller -> !caller.account.blocked());
  }
}
