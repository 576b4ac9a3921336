package dev.rolegate.gateway.identity.jwt;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jwt.JWTClaimsSet;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.support.limit.RateLimiter;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Secret;
import java.net.InetAddress;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/**
 * Verifies the tokens that anyone may send without a signature of the request. The work runs on
 * threads of its own, and is limited for each address. No method blocks.
 */
public final class WebIdentities implements AutoCloseable {
  /** The audience that an authorized key's token may name. */
  public static final String AUDIENCE = "rolegate";

  public static final Duration MAX_KEY_TOKEN_LIFE = Duration.ofMinutes(5);

  private static final int MAX_WAITING = 1024;
  private static final int THREADS = Runtime.getRuntime().availableProcessors();

  private final List<ProviderKeys> providers = new ArrayList<>();
  private final RateLimiter attempts = new RateLimiter(5000, Duration.ofSeconds(1));
  private final RateLimiter refusals = new RateLimiter(300, Duration.ofSeconds(10));
  private final ExecutorService workers =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          task -> new Thread(task, "verify tokens"),
          (task, pool) -> {
            throw tooMany();
          });

  public WebIdentities(List<IdentityProvider> configured, Clock clock) {
    configured.forEach(provider -> providers.add(new ProviderKeys(provider, clock)));
  }

  /** Throws if the address has sent too many tokens, or too many that were refused. */
  public void admit(InetAddress address) {
    if (refusals.isSpent(address) || !attempts.admits(address)) {
      throw tooMany();
    }
  }

  /** The threads for further checks of a verified token. */
  public Executor workers() {
    return workers;
  }

  public void noteRefusal(InetAddress address) {
    refusals.admits(address);
  }

  /** Fails with a {@link TokenRefusedException} unless the token passes every check. */
  public CompletableFuture<WebIdentity> verify(Secret token, World world, Instant now) {
    return CompletableFuture.completedFuture(token)
        .thenComposeAsync(text -> verify(TokenCheck.Unverified.parse(text), world, now), workers);
  }

  private CompletableFuture<WebIdentity> verify(
      TokenCheck.Unverified token, World world, Instant now) {
    String issuer = requireNonNullElse(token.claims().getIssuer(), "");
    List<ProviderKeys> ofIssuer =
        providers.stream().filter(each -> each.provider.issuer().equals(issuer)).toList();
    if (ofIssuer.isEmpty()) {
      return CompletableFuture.completedFuture(ofAuthorizedKey(token, world, now));
    }
    ProviderKeys chosen =
        ofIssuer.stream()
            .filter(each -> token.claims().getAudience().contains(each.provider.audience()))
            .findFirst()
            .orElse(ofIssuer.get(0));
    Function<JWKSet, WebIdentity> check =
        keys -> {
          JWTClaimsSet claims =
              new TokenCheck(keys, issuer, Collections.singleton(chosen.provider.audience()), null)
                  .verify(token, now);
          return new WebIdentity.Workload(
              chosen.provider.name(),
              issuer,
              claims.getSubject(),
              TokenCheck.ACCESS_TOKEN.equals(token.token().getHeader().getType()),
              claims.getClaims());
        };
    CompletableFuture<JWKSet> keys = chosen.including(token.keyId());
    return keys.isDone() ? keys.thenApply(check) : keys.thenApplyAsync(check, workers);
  }

  private static WebIdentity ofAuthorizedKey(
      TokenCheck.Unverified token, World world, Instant now) {
    AuthorizedKey key =
        world
            .find(AuthorizedKey.class, new Id(token.keyId()))
            .orElseThrow(
                () ->
                    new TokenRefusedException(
                        "the token's kid names no authorized key, and no identity provider has its"
                            + " issuer "
                            + token.claims().getIssuer(),
                        null));
    String account = key.accountId().value();
    TokenCheck check =
        new TokenCheck(
            new JWKSet(PublicKeys.asJwk(key)),
            account,
            new HashSet<>(Arrays.asList(AUDIENCE, null)),
            key.accountId());
    JWTClaimsSet claims = check.verify(token, now);
    if (!account.equals(claims.getSubject())) {
      throw check.refusal("its subject is not the account's id");
    }
    if (claims
        .getExpirationTime()
        .toInstant()
        .isAfter(now.plus(MAX_KEY_TOKEN_LIFE).plus(TokenCheck.CLOCK_SKEW))) {
      throw check.refusal("its expiry is over 5 minutes ahead");
    }
    if (!key.worksAt(now)) {
      throw check.refusal("the authorized key " + key.id() + " has expired");
    }
    return new WebIdentity.KeyHolder(key);
  }

  private static S3Exception tooMany() {
    return ErrorCode.SLOW_DOWN.because(
        "Too many tokens have been sent or refused. Please try again.");
  }

  @Override
  public void close() {
    workers.shutdownNow();
    providers.forEach(ProviderKeys::close);
  }
}
