package dev.rolegate.gateway.admin.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.config.SignInClient;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.SessionIssuer;
import dev.rolegate.gateway.identity.SessionRefusals;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import dev.rolegate.gateway.identity.oidc.CodeFlow;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.manage.people.Logins;
import dev.rolegate.gateway.manage.people.People;
import dev.rolegate.gateway.state.SignInAttempts;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Secret;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Signs people in to the console through their identity providers. Between its two halves, a
 * sign-in is a sealed text that only the person's browser has, so any replica can finish it.
 */
public final class ProviderSignIns implements AutoCloseable {
  private static final Duration TIME_AT_THE_PROVIDER = Duration.ofMinutes(15);
  private static final String OWNER = "provider sign-in";

  /** Where to send the person, and what their browser must bring back. */
  public record Begun(URI url, Secret flow) {}

  private record Pending(CodeFlow flow, CodeFlow.Attempt attempt) {}

  private final Map<String, CodeFlow> flows = new LinkedHashMap<>();
  private final Management management;
  private final People people;
  private final SessionServices sessions;
  private final SecretCipher cipher;
  private final SignInAttempts attempts;

  public ProviderSignIns(
      List<IdentityProvider> providers,
      Management management,
      People people,
      SessionServices sessions,
      SecretCipher cipher,
      SignInAttempts attempts) {
    providers.stream()
        .filter(provider -> provider.client() != null)
        .forEach(
            provider -> flows.put(provider.name(), new CodeFlow(provider, management.clock())));
    this.management = management;
    this.people = people;
    this.sessions = sessions;
    this.cipher = cipher;
    this.attempts = attempts;
  }

  public static boolean isOrigin(String text) {
    try {
      return text.matches("https?://[\\w.:\\[\\]-]{1,260}") && new URI(text).getHost() != null;
    } catch (URISyntaxException e) {
      return false;
    }
  }

  public List<String> providerNames() {
    return List.copyOf(flows.keySet());
  }

  public Optional<CodeFlow> flowOf(String provider) {
    return Optional.ofNullable(flows.get(provider));
  }

  /** Does not block. */
  public CompletableFuture<Begun> begin(String provider, String consoleOrigin, EventOrigin origin) {
    CodeFlow flow =
        flowOf(provider).orElseThrow(() -> Problem.notFound("there is no such provider"));
    CodeFlow.Attempt attempt = CodeFlow.Attempt.to(flow.redirectUri(consoleOrigin));
    if (!attempt.redirectUri().equals(consoleOrigin + SignInClient.CALLBACK_PATH)) {
      throw Problem.invalid(
          "to sign in through "
              + provider
              + ", open the console at "
              + URI.create(attempt.redirectUri()).resolve("/"));
    }
    return flow.submit(
        () -> {
          try {
            return new Begun(flow.authorizationUrl(attempt), seal(provider, attempt));
          } catch (IOException e) {
            throw unreachable(flow, e, origin);
          }
        });
  }

  /**
   * Blocks for the database, but not for the provider.
   *
   * @param response the query with which the provider sent the person back
   */
  public CompletableFuture<ConsoleSessions.Ticket> finish(
      Secret sealed, String response, EventOrigin origin) {
    List<SignInAttempts.Allowance> allowances = SignInAttempts.ofSignIn(origin, sealed.reveal());
    attempts.take(allowances);
    Pending pending =
        open(sealed)
            .orElseThrow(
                () ->
                    refused(
                        null,
                        new TokenRefusedException(
                            "the sign-in did not begin in this browser, or took too long",
                            null,
                            "this sign-in took too long, or did not begin in this browser tab."
                                + " Please sign in again"),
                        Problem.Type.UNAUTHENTICATED,
                        origin));
    try {
      return pending
          .flow()
          .submit(() -> redeem(pending, response, origin, () -> attempts.refund(allowances)));
    } catch (Problem queueFull) {
      attempts.refund(allowances);
      throw queueFull;
    }
  }

  /** Only a failure that could be a guess counts, because many people may share an address. */
  private ConsoleSessions.Ticket redeem(
      Pending pending, String response, EventOrigin origin, Runnable refund) {
    CodeFlow flow = pending.flow();
    try {
      Person person =
          flow.personIn(verify(flow.redeem(pending.attempt(), response)), pending.attempt());
      refund.run();
      return ticketFor(person, origin);
    } catch (IOException e) {
      refund.run();
      throw unreachable(flow, e, origin);
    } catch (TokenRefusedException refusal) {
      throw refused(flow, refusal, Problem.Type.UNAUTHENTICATED, origin);
    }
  }

  private WebIdentity verify(Secret idToken) throws IOException {
    try {
      return sessions
          .webIdentities()
          .verify(idToken, management.state().world(), management.now())
          .join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof TokenRefusedException refusal) {
        throw refusal;
      }
      throw new IOException(FailureMessages.of(e));
    }
  }

  private ConsoleSessions.Ticket ticketFor(Person person, EventOrigin origin) {
    UserLink link = people.admit(person, origin);
    Caller caller =
        sessions
            .issuer()
            .callerOf(link, person, new Decider(management.state().world(), management.now()));
    SessionIssuer.Issued issued =
        management.transactAsSelf(
            new Requester(caller, origin),
            (transaction, actor) ->
                sessions
                    .issuer()
                    .issueFor(
                        Logins.begin(
                            transaction.draft(), actor, Logins.CONSOLE, ConsoleSessions.SESSION),
                        actor.caller(),
                        true,
                        actor.decider()));
    return new ConsoleSessions.Ticket(
        requireNonNull(issued.credentials().sessionToken()), issued.session().expiresAt());
  }

  private Secret seal(String provider, CodeFlow.Attempt attempt) {
    String fields =
        String.join(
            " ",
            provider,
            management.now().plus(TIME_AT_THE_PROVIDER).toString(),
            attempt.redirectUri(),
            attempt.state(),
            attempt.nonce(),
            attempt.verifier().reveal());
    return new Secret(HexFormat.of().formatHex(cipher.sealToken(fields.getBytes(UTF_8), OWNER)));
  }

  private Optional<Pending> open(Secret sealed) {
    return Optional.of(sealed.reveal())
        .filter(text -> text.length() % 2 == 0 && text.matches("[0-9a-f]+"))
        .flatMap(text -> cipher.openToken(HexFormat.of().parseHex(text), OWNER))
        .map(bytes -> new String(bytes, UTF_8).split(" ", -1))
        .filter(fields -> management.now().isBefore(Instant.parse(fields[1])))
        .flatMap(
            fields ->
                flowOf(fields[0])
                    .map(
                        flow ->
                            new Pending(
                                flow,
                                new CodeFlow.Attempt(
                                    fields[2], fields[3], fields[4], new Secret(fields[5])))));
  }

  private Problem unreachable(CodeFlow flow, IOException cause, EventOrigin origin) {
    String name = flow.provider().name();
    return refused(
        flow,
        new TokenRefusedException(
            "the provider " + name + " cannot be reached: " + cause.getMessage(),
            null,
            name
                + " cannot be reached. Try again, and if it still fails, ask your admin to run"
                + " `rolegate provider check "
                + name
                + "`"),
        Problem.Type.UNAVAILABLE,
        origin);
  }

  /** Records the cause for the provider's tenant, and returns what the person may learn. */
  private Problem refused(
      @Nullable CodeFlow flow, TokenRefusedException cause, Problem.Type type, EventOrigin origin) {
    World world = management.state().world();
    Id meant =
        cause
            .accountIn(world)
            .map(Account::id)
            .or(
                () ->
                    Optional.ofNullable(flow)
                        .flatMap(known -> world.tenant(known.client().tenant()))
                        .map(Tenant::id))
            .orElse(null);
    sessions
        .refusals()
        .record(
            new SessionRefusals.Attempt("sign-in.create", null, null, null, origin),
            new TokenRefusedException(cause.getMessage(), meant),
            new S3Exception(type.status(), type.title(), cause.advice(), Map.of()),
            world);
    return new Problem(type, cause.advice() + " (request " + origin.requestId() + ")");
  }

  @Override
  public void close() {
    flows.values().forEach(CodeFlow::close);
  }
}
