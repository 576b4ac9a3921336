package dev.rolegate.gateway.audit;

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
public record Author(
    String account, @Nullable Id accountId, @Nullable String accessKeyId, Origin origin) {
  private static final String OUTSIDER = "outsider";

  /** The holder of a key, as a tenant may know them. */
  public static Author holding(AccessKey key, World world, Id tenantId, Origin origin) {
    Account account = world.get(Account.class, key.accountId());
    return account.tenantId().equals(tenantId)
        ? new Author(ResourceNames.of(world, account), account.id(), key.accessKeyId(), origin)
        : new Author(OUTSIDER, null, key.accessKeyId(), origin);
  }

  /**
   * Someone who has proved nothing.
   *
   * @param claimed only a key that exists: any other text may be a secret in the wrong place
   */
  public static Author unverified(@Nullable AccessKey claimed, Origin origin) {
    return new Author("unverified", null, claimed == null ? null : claimed.accessKeyId(), origin);
  }

  public static Author anonymous(Origin origin) {
    return new Author("anonymous", null, null, origin);
  }

  /** The gateway itself, or an operator on its machine. */
  public static Author system(String job) {
    return new Author("system", null, null, new Origin(job, null, null));
  }

  public boolean isOutsider() {
    return account.equals(OUTSIDER);
  }
}
