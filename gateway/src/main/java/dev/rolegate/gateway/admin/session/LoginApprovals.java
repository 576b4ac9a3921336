package dev.rolegate.gateway.admin.session;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.SessionIssuer;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.manage.people.Logins;
import dev.rolegate.gateway.state.LoginRequests;
import dev.rolegate.gateway.state.SignInAttempts;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.audit.EventOutcome;
import dev.rolegate.gateway.state.audit.EventTarget;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Hands a session to {@code rolegate login} once a person has approved its code in the console. The
 * code only names a request: its answer goes to whoever has the request's secret. Every method
 * blocks.
 */
public record LoginApprovals(
    Management management,
    SessionIssuer issuer,
    SecretCipher cipher,
    LoginRequests requests,
    SignInAttempts attempts) {
  public static final Duration WAIT = Duration.ofMinutes(10);
  private static final Duration LIFE = Duration.ofHours(12);
  private static final int MAX_CLIENT_CHARS = 200;
  private static final int ATTEMPTS = 30;
  private static final String REFUSED = "";

  /** The code for the person, and the secret for the command. */
  public record Begun(String code, Secret secret) {}

  /** What the command gets. */
  public record Approved(String account, Credentials credentials, Instant expiresAt) {}

  /** The client says what it is, and nothing verifies that. */
  public Begun begin(String client, EventOrigin origin) {
    if (client.isBlank() || client.length() > MAX_CLIENT_CHARS || !client.matches("[ -~]+")) {
      throw Problem.invalid(
          "client must have 1 to " + MAX_CLIENT_CHARS + " printable ASCII characters");
    }
    String address = String.valueOf(origin.address());
    attempts.take(startsFrom(address));
    Begun begun =
        new Begun(
            RandomText.consonants(4) + "-" + RandomText.consonants(4),
            new Secret(RandomText.token()));
    Instant now = management.now();
    requests.add(
        new LoginRequests.Request(
            begun.code(),
            ConsoleSessions.digest(begun.secret()),
            client,
            address,
            now.plus(WAIT),
            null),
        now);
    return begun;
  }

  /** The waiting request with the code that a person typed. */
  public LoginRequests.Request find(Requester requester, String typed) {
    // Otherwise a login could approve its own successor, forever.
    if (!requester.origin().via().equals("console")) {
      throw Problem.forbidden("a login can be approved only in the console");
    }
    List<SignInAttempts.Allowance> guesses =
        List.of(
            new SignInAttempts.Allowance("codes " + requester.caller().account().id(), ATTEMPTS));
    attempts.take(guesses);
    String code =
        typed.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "").replaceFirst("^(.{4})", "$1-");
    LoginRequests.Request request =
        requests.unanswered(code, management.now()).orElseThrow(LoginApprovals::unknownCode);
    attempts.refund(guesses);
    return request;
  }

  public LoginRequests.Request approve(Requester requester, String typed) {
    LoginRequests.Request request = find(requester, typed);
    return management.transactAsSelf(
        requester,
        (transaction, actor) -> {
          Caller approver = actor.caller();
          SessionIssuer.Issued issued =
              issuer.issueFor(
                  Logins.begin(transaction.draft(), actor, describe(request), LIFE),
                  approver,
                  false,
                  actor.decider());
          Credentials session = issued.credentials();
          String fields =
              String.join(
                  " ",
                  actor.nameOf(actor.account()),
                  session.accessKeyId(),
                  session.secret().reveal(),
                  requireNonNull(session.sessionToken()).reveal(),
                  issued.session().expiresAt().toString());
          return answer(request, cipher.seal(new Secret(fields), request.digest()));
        });
  }

  public LoginRequests.Request refuse(Requester requester, String typed) {
    LoginRequests.Request request = find(requester, typed);
    return management.transactAsSelf(
        requester,
        (transaction, actor) -> {
          transaction.record(
              new AuditEvent(
                  actor.now(),
                  "sign-in.create",
                  EventOutcome.REFUSED,
                  actor.caller().asAuthor(actor.world(), actor.tenant().id(), requester.origin()),
                  EventTarget.of(actor.world(), actor.account()),
                  null,
                  JsonNodeFactory.instance
                      .objectNode()
                      .put("reason", "they refused the login of " + describe(request))));
          return answer(request, REFUSED);
        });
  }

  /** Empty while the request waits. An answer can be fetched once. */
  public Optional<Approved> fetch(Secret secret) {
    Problem gone = Problem.notFound("nobody approved the code in time: run `rolegate login` again");
    LoginRequests.Request request =
        requests
            .withDigest(ConsoleSessions.digest(secret), management.now())
            .orElseThrow(() -> gone);
    if (request.answer() == null) {
      return Optional.empty();
    }
    if (!requests.remove(request)) {
      throw gone;
    }
    if (request.answer().equals(REFUSED)) {
      throw Problem.forbidden("the login was refused in the console");
    }
    attempts.refund(startsFrom(request.address()));
    String[] fields = cipher.open(request.answer(), request.digest()).reveal().split(" ", -1);
    return Optional.of(
        new Approved(
            fields[0],
            new Credentials(fields[1], new Secret(fields[2]), new Secret(fields[3])),
            Instant.parse(fields[4])));
  }

  private LoginRequests.Request answer(LoginRequests.Request request, String answer) {
    if (!requests.answer(request, answer)) {
      throw unknownCode();
    }
    return request;
  }

  private static List<SignInAttempts.Allowance> startsFrom(String address) {
    return List.of(new SignInAttempts.Allowance("logins " + address, ATTEMPTS));
  }

  private static String describe(LoginRequests.Request request) {
    return request.client() + ", from " + request.address();
  }

  private static Problem unknownCode() {
    return Problem.notFound(
        "no login is waiting with that code: check it, or run `rolegate login` again");
  }
}
