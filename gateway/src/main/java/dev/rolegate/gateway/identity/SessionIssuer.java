package dev.rolegate.gateway.identity;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.audit.EventOutcome;
import dev.rolegate.gateway.state.audit.EventTarget;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import dev.rolegate.s3.sts.RoleArn;
import dev.rolegate.s3.sts.StsRequest;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Makes sessions, and records each in the audit log. Nothing here waits for the database. */
public record SessionIssuer(SessionTokens tokens, AuditRecorder recorder) {
  /** The audit action of a bearer token's making. */
  public static final String EXCHANGE = "token.exchange";

  private static final Duration BEARER_LIFE = Duration.ofHours(12);
  private static final String DEFAULT_NAME = "session";

  /** A new session, and what its holder needs to use it. */
  public record Issued(Caller holder, Credentials credentials) {
    public Session session() {
      return requireNonNull(holder.session());
    }
  }

  /** A session for a caller who signed the request. */
  public Issued issue(Caller caller, StsRequest request, Decider decider, EventOrigin origin) {
    SessionMaker maker = SessionMaker.of(caller, decider.world());
    return issue(
        request.role() == null ? maker : maker.as(request.role(), decider),
        caller,
        request,
        decider,
        origin);
  }

  /** A session for a verified token. */
  public Issued issue(
      WebIdentity identity, StsRequest request, Decider decider, EventOrigin origin) {
    return issue(admit(identity, request.role(), decider), null, request, decider, origin);
  }

  /** A session of the user whom a person's token has just been found to stand for. */
  public Issued issue(
      UserLink link, Person person, StsRequest request, Decider decider, EventOrigin origin) {
    return issue(begin(link, person, decider.world()), null, request, decider, origin);
  }

  /** The person as a caller, for the moment that their sign-in to the console takes. */
  public Caller callerOf(UserLink link, Person person, Decider decider) {
    return seal(
            begin(link, person, decider.world()),
            "sign-in",
            Duration.ofMinutes(1),
            SessionTokens.Use.CONSOLE,
            decider)
        .holder();
  }

  /**
   * The session of a new login, which has its own audit event. For the console, the session token
   * of the credentials stands alone.
   */
  public Issued issueFor(Login login, Caller signedIn, boolean console, Decider decider) {
    return seal(
        SessionMaker.besides(signedIn, decider.world()).dependingOn(login, decider.world()),
        login.id().value(),
        Duration.between(decider.now(), login.expiresAt()),
        console ? SessionTokens.Use.CONSOLE : SessionTokens.Use.SIGNING,
        decider);
  }

  /** A session for one shared link. Its secret must never leave the gateway. */
  public Issued issueForLink(Caller signedIn, Instant until, Decider decider, EventOrigin origin) {
    return recorded(
        seal(
            SessionMaker.besides(signedIn, decider.world()),
            "shared-link",
            Duration.between(decider.now(), until),
            SessionTokens.Use.SIGNING,
            decider),
        "shared-link.create",
        signedIn,
        decider,
        origin);
  }

  /** Credentials with which the gateway signs as the very same session. */
  public Credentials signingAs(Session session) {
    Secret secret = RandomText.credentials().secret();
    return new Credentials(
        session.accessKeyId(),
        secret,
        new Secret(tokens.seal(session, secret, SessionTokens.Use.SIGNING)));
  }

  private static SessionMaker begin(UserLink link, Person person, World world) {
    User user =
        world
            .find(UserLink.class, link.id())
            .map(current -> world.get(User.class, current.userId()))
            .filter(current -> !current.blocked())
            .orElseThrow(
                () ->
                    new TokenRefusedException(
                        "the user of " + person + " has just been blocked or unlinked",
                        link.userId()));
    return SessionMaker.of(user, person.token().toString(), link, world);
  }

  /** A bearer token for the admin API, as the session token of the credentials. */
  public Issued issueBearer(WebIdentity identity, Decider decider, EventOrigin origin) {
    Issued issued =
        seal(
            admit(identity, null, decider),
            DEFAULT_NAME,
            BEARER_LIFE,
            SessionTokens.Use.BEARER,
            decider);
    return recorded(issued, EXCHANGE, issued.holder(), decider, origin);
  }

  private Issued issue(
      SessionMaker maker,
      @Nullable Caller signer,
      StsRequest request,
      Decider decider,
      EventOrigin origin) {
    Issued issued =
        seal(
            request.policy() == null ? maker : maker.narrowedBy(request.policy()),
            requireNonNullElse(request.sessionName(), DEFAULT_NAME),
            request.duration(),
            SessionTokens.Use.SIGNING,
            decider);
    return recorded(
        issued,
        "sts." + request.action(),
        requireNonNullElse(signer, issued.holder()),
        decider,
        origin);
  }

  private static SessionMaker admit(WebIdentity identity, @Nullable RoleArn role, Decider decider) {
    World world = decider.world();
    if (identity instanceof WebIdentity.KeyHolder holder) {
      Account account = world.get(Account.class, holder.key().accountId());
      SessionMaker maker =
          SessionMaker.of(account, ResourceNames.of(world, account), holder.key(), world);
      try {
        return role == null ? maker : maker.as(role, decider);
      } catch (S3Exception refusal) {
        throw new TokenRefusedException(refusal.getMessage(), account.id());
      }
    }
    WebIdentity.Workload workload = (WebIdentity.Workload) identity;
    if (role == null) {
      throw new TokenRefusedException(
          "the token of "
              + workload
              + " came without a RoleArn of the form arn:aws:iam::TENANT:role/PROJECT/NAME",
          null);
    }
    ServiceAccount account =
        role.accountIn(world)
            .orElseThrow(
                () ->
                    new TokenRefusedException(
                        "the role does not exist; the token is of " + workload, null));
    Trust trust =
        world.trustsOf(account.id()).stream()
            .filter(workload::isAdmittedBy)
            .findFirst()
            .orElseThrow(
                () ->
                    new TokenRefusedException(
                        "no trust of the account admits the subject and claims of " + workload,
                        account.id()));
    SessionMaker maker = SessionMaker.of(account, workload.toString(), trust, world);
    UserLink link =
        world.link(account.tenantId(), workload.issuer(), workload.subject()).orElse(null);
    if (link == null) {
      return maker;
    }
    // A trust in a provider is no way around what an admin has decided for one of its people.
    User user = world.get(User.class, link.userId());
    if (user.blocked() || world.boundaryOf(user.id()).isPresent()) {
      throw new TokenRefusedException(
          workload + " is user/" + user.name() + ", who is blocked or has a boundary",
          account.id());
    }
    return maker.dependingOn(user, world);
  }

  private Issued seal(
      SessionMaker maker, String name, Duration life, SessionTokens.Use use, Decider decider) {
    Credentials pair = RandomText.credentials();
    Session session =
        maker.session("RS" + pair.accessKeyId().substring(2), name, decider.now().plus(life));
    Caller holder =
        Caller.holding(session, decider.world(), decider.now())
            .orElseThrow(
                () -> ErrorCode.EXPIRED_TOKEN.because("The credential ends within this second."));
    String token = tokens.seal(session, pair.secret(), use);
    return new Issued(
        holder,
        new Credentials(
            session.accessKeyId(),
            pair.secret(),
            new Secret(
                use == SessionTokens.Use.SIGNING ? token : session.accessKeyId() + "." + token)));
  }

  /** No session is handed out whose making the audit log would not show. */
  private Issued recorded(
      Issued issued, String action, Caller author, Decider decider, EventOrigin origin) {
    Session session = issued.session();
    Account account = issued.holder().account();
    ObjectNode details = JsonNodeFactory.instance.objectNode();
    details.set(
        "new_session",
        session
            .origin()
            .toJson()
            .put("access_key_id", session.accessKeyId())
            .put("expires_at", session.expiresAt().toString())
            .put(
                "policy",
                session.policies().isEmpty()
                    ? null
                    : EventTarget.cut(
                        session.policies().get(session.policies().size() - 1).document()))
            .removeNulls());
    if (!recorder.record(
        new AuditEvent(
            decider.now(),
            action,
            EventOutcome.ALLOWED,
            author.asAuthor(decider.world(), account.tenantId(), origin),
            EventTarget.of(decider.world(), account),
            null,
            details))) {
      throw ErrorCode.SLOW_DOWN.because("The audit log has fallen behind. Please try again.");
    }
    return issued;
  }
}
