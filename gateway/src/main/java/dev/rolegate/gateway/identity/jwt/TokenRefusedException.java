package dev.rolegate.gateway.identity.jwt;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A token was refused. The message says which check failed, and is for the audit log alone. */
public final class TokenRefusedException extends RuntimeException {
  /** All that the token's sender learns. */
  public static final String FOR_THE_SENDER =
      "The token was refused. The audit log says why, under this request's id.";

  private final transient @Nullable Id meantId;
  private final String advice;

  /**
   * The id is of the account, or else the tenant, that the token was meant for, if that is known.
   */
  public TokenRefusedException(String reason, @Nullable Id meantId) {
    this(
        reason,
        meantId,
        "your sign-in could not be verified. Try again, and if it still fails, ask your admin to"
            + " look at the audit log");
  }

  /** The advice is for a person who signs in to the console. */
  public TokenRefusedException(String reason, @Nullable Id meantId, String advice) {
    super(reason, null, false, false);
    this.meantId = meantId;
    this.advice = advice;
  }

  public String advice() {
    return advice;
  }

  public Optional<Tenant> tenantIn(World world) {
    return Optional.ofNullable(meantId).flatMap(id -> world.find(Tenant.class, id));
  }

  public Optional<Account> accountIn(World world) {
    return Optional.ofNullable(meantId).flatMap(id -> world.find(Account.class, id));
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
