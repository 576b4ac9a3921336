package dev.rolegate.gateway.state.audit;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import org.jspecify.annotations.Nullable;

/**
 * Who acted.
 *
 * @param account a name, or one of the words {@code anonymous}, {@code unverified}, {@code
 *     outsider} and {@code system}
 */
public record EventAuthor(
    String account, @Nullable Id accountId, @Nullable String accessKeyId, EventOrigin origin) {
  private static final String OUTSIDER = "outsider";

  /** The holder of a key, as the given tenant may see them. */
  public static EventAuthor holding(AccessKey key, World world, Id tenantId, EventOrigin origin) {
    Account account = world.get(Account.class, key.accountId());
    return account.tenantId().equals(tenantId)
        ? new EventAuthor(ResourceNames.of(world, account), account.id(), key.accessKeyId(), origin)
        : new EventAuthor(OUTSIDER, null, key.accessKeyId(), origin);
  }

  /**
   * An unauthenticated sender.
   *
   * @param claimed the key that they named, only if it exists: any other text may be a secret in
   *     the wrong place
   */
  public static EventAuthor unverified(@Nullable AccessKey claimed, EventOrigin origin) {
    return new EventAuthor(
        "unverified", null, claimed == null ? null : claimed.accessKeyId(), origin);
  }

  public static EventAuthor anonymous(EventOrigin origin) {
    return new EventAuthor("anonymous", null, null, origin);
  }

  /** The gateway itself, or an operator on its machine. */
  public static EventAuthor system(String job) {
    return new EventAuthor("system", null, null, new EventOrigin(job, null, null));
  }

  public boolean isOutsider() {
    return account.equals(OUTSIDER);
  }
}
