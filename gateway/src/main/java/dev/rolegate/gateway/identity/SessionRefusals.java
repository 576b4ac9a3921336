package dev.rolegate.gateway.identity;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.audit.EventOutcome;
import dev.rolegate.gateway.state.audit.EventTarget;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.sts.RoleArn;
import java.time.Clock;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Records the requests for a session that were refused. */
public record SessionRefusals(AuditRecorder recorder, Clock clock) {
  /**
   * What is known of a refused request.
   *
   * @param caller null unless its signature has passed
   * @param named the existing key that an unverified request named
   */
  public record Attempt(
      String action,
      @Nullable Caller caller,
      @Nullable AccessKey named,
      @Nullable RoleArn role,
      EventOrigin origin) {}

  /**
   * Records it in the log of the caller's tenant. Without a caller it goes to the tenant of the
   * account or the role that was meant, and otherwise to the operators.
   *
   * @param cause a {@link TokenRefusedException}, or else the error that the sender got
   */
  public void record(Attempt attempt, RuntimeException cause, S3Exception answer, World world) {
    Caller caller = attempt.caller();
    Optional<RoleArn> role = Optional.ofNullable(attempt.role());
    Optional<Account> meant =
        (cause instanceof TokenRefusedException refusal
                ? refusal.accountIn(world)
                : Optional.<Account>empty())
            .or(
                () ->
                    Optional.ofNullable(attempt.named())
                        .flatMap(key -> world.find(Account.class, key.accountId())))
            .or(() -> role.flatMap(arn -> arn.accountIn(world)))
            .filter(
                account ->
                    caller == null || account.tenantId().equals(caller.account().tenantId()));
    Id tenantId =
        caller != null
            ? caller.account().tenantId()
            : meant
                .map(Account::tenantId)
                .orElseGet(
                    () ->
                        role.flatMap(arn -> arn.tenantIn(world))
                            .or(
                                () ->
                                    cause instanceof TokenRefusedException refusal
                                        ? refusal.tenantIn(world)
                                        : Optional.empty())
                            .or(() -> world.tenant(Tenant.FIRST))
                            .orElseThrow()
                            .id());
    recorder.recordRefusal(
        caller != null ? caller.senderId() : String.valueOf(attempt.origin().address()),
        caller != null ? tenantId : null,
        new AuditEvent(
            clock.instant(),
            attempt.action(),
            EventOutcome.REFUSED,
            caller != null
                ? caller.asAuthor(world, tenantId, attempt.origin())
                : EventAuthor.unverified(attempt.named(), attempt.origin()),
            meant
                .map(account -> EventTarget.of(world, account))
                .orElseGet(() -> EventTarget.named(tenantId, "tenant")),
            null,
            JsonNodeFactory.instance
                .objectNode()
                .put("status", answer.status())
                .put("error", answer.code())
                .put("role", role.map(arn -> EventTarget.cut(arn.toString())).orElse(null))
                .put("reason", EventTarget.cut(String.valueOf(cause.getMessage())))
                .removeNulls()));
  }
}
