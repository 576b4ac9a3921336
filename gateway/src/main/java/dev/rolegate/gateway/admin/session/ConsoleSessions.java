package dev.rolegate.gateway.admin.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.SessionTokens;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.manage.SignInEvents;
import dev.rolegate.gateway.manage.people.Logins;
import dev.rolegate.gateway.state.ConsoleSignIns;
import dev.rolegate.gateway.state.SignInAttempts;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Signs people in to the console. A sign-in by key is stored, and ends when that key stops working.
 * One through a provider is a session, and its secret is the session's token. Every method blocks.
 */
public final class ConsoleSessions {
  static final Duration SESSION = Duration.ofHours(8);
  private static final Duration LINK = Duration.ofMinutes(5);

  /** The secret of a session or a link. It is never stored. */
  public record Ticket(Secret secret, Instant expiresAt) {}

  private final Management management;
  private final SecretCipher cipher;
  private final ConsoleSignIns signIns;

  private final SignInAttempts attempts;
  private final SessionTokens tokens;

  public ConsoleSessions(
      Management management, SecretCipher cipher, ConsoleSignIns signIns, SessionTokens tokens) {
    this.management = management;
    this.cipher = cipher;
    this.signIns = signIns;
    this.tokens = tokens;
    this.attempts = new SignInAttempts(signIns.database(), management.clock());
  }

  public static Problem ended() {
    return new Problem(Problem.Type.SIGNED_OUT, "you are not signed in, or your sign-in has ended");
  }

  /** Creates a one-time link. A session cannot create one, or it could renew itself forever. */
  public Ticket link(Requester requester) {
    if (requester.origin().via().equals("console")) {
      throw Problem.forbidden("a console session cannot create a link: run `rolegate console`");
    }
    if (requester.caller().key() == null) {
      throw Problem.forbidden("a temporary credential cannot create a link: use an access key");
    }
    return issue(requester, true);
  }

  public Ticket signIn(Credentials pair, EventOrigin origin) {
    return attempt(
        origin,
        pair.accessKeyId(),
        "that access key is wrong, inactive or expired",
        () ->
            Caller.holding(pair.accessKeyId(), management.state().world(), management.now())
                .filter(
                    caller ->
                        cipher
                            .open(requireNonNull(caller.key()).sealedSecret(), pair.accessKeyId())
                            .isSameAs(pair.secret())));
  }

  public Ticket signIn(Secret link, EventOrigin origin) {
    return attempt(
        origin,
        link.reveal(),
        "that link has been used or has expired: run `rolegate console` again",
        () -> holderOf(link, true).filter(caller -> end(link, true, origin)));
  }

  public Caller callerOf(Secret session) {
    return personOf(session).or(() -> holderOf(session, false)).orElseThrow(ConsoleSessions::ended);
  }

  public void signOut(Secret session, EventOrigin origin) {
    personOf(session)
        .ifPresentOrElse(
            caller -> Logins.end(management, new Requester(caller, origin)),
            () -> end(session, false, origin));
  }

  private Optional<Caller> personOf(Secret secret) {
    return tokens
        .openSignIn(secret)
        .flatMap(session -> Caller.holding(session, management.state().world(), management.now()));
  }

  /** Returns true only to the one caller that ended it. */
  private boolean end(Secret secret, boolean link, EventOrigin origin) {
    ConsoleSignIns.SignIn signIn =
        signIns.find(digest(secret), link, management.now()).orElse(null);
    return signIn != null
        && management
            .state()
            .change(
                transaction -> {
                  boolean removed = ConsoleSignIns.remove(transaction, signIn);
                  if (removed) {
                    transaction.record(
                        new SignInEvents(transaction.draft().view(), management.now())
                            .ended(signIn, origin));
                  }
                  return removed;
                });
  }

  private Ticket attempt(
      EventOrigin origin, String name, String refusal, Supplier<Optional<Caller>> proof) {
    List<SignInAttempts.Allowance> allowances = SignInAttempts.ofSignIn(origin, name);
    attempts.take(allowances);
    Caller caller =
        proof.get().orElseThrow(() -> new Problem(Problem.Type.UNAUTHENTICATED, refusal));
    attempts.refund(allowances);
    return issue(new Requester(caller, origin), false);
  }

  /**
   * Runs as a change of the model, so that a key that is being revoked cannot leave a session
   * behind.
   */
  private Ticket issue(Requester requester, boolean link) {
    return management.transact(
        requester,
        (transaction, actor) -> {
          AccessKey key = requireNonNull(actor.caller().key());
          if (!key.sealedSecret().equals(requireNonNull(requester.caller().key()).sealedSecret())) {
            throw ended();
          }
          Instant end = actor.now().plus(link ? LINK : SESSION);
          Ticket ticket =
              new Ticket(
                  new Secret(RandomText.token() + RandomText.token()),
                  key.expiresAt() != null && key.expiresAt().isBefore(end) ? key.expiresAt() : end);
          ConsoleSignIns.SignIn signIn =
              new ConsoleSignIns.SignIn(
                  digest(ticket.secret()), link, key.id(), ticket.expiresAt());
          SignInEvents events = new SignInEvents(actor.world(), actor.now());
          ConsoleSignIns.add(transaction, signIn, actor.now())
              .forEach(oldest -> transaction.record(events.ended(oldest, requester.origin())));
          transaction.record(events.began(signIn, requester.origin()));
          return ticket;
        });
  }

  private Optional<Caller> holderOf(Secret secret, boolean link) {
    Instant now = management.now();
    World world = management.state().world();
    return signIns
        .find(digest(secret), link, now)
        .flatMap(signIn -> world.find(AccessKey.class, signIn.keyId()))
        .flatMap(key -> Caller.holding(key.accessKeyId(), world, now));
  }

  static String digest(Secret secret) {
    return Digests.sha256Hex(secret.reveal().getBytes(UTF_8));
  }
}
