package dev.rolegate.gateway.identity;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.policy.IamPolicy;
import dev.rolegate.s3.sts.RoleArn;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A caller on its way to a new session. Each step only adds sources and policies, so a session is
 * never wider or longer than what it was made from.
 *
 * @param notAfter null until something limits the session's life
 */
record SessionMaker(
    Account account,
    String madeBy,
    String madeWith,
    List<Session.Source> sources,
    List<IamPolicy> policies,
    @Nullable Instant notAfter) {
  private static final int MAX_SOURCES = 32;
  private static final int MAX_POLICY_CHARS = 2 * IamPolicy.MAX_BYTES;

  static SessionMaker of(Caller caller, World world) {
    Session parent = caller.session();
    return parent == null
        ? of(
            caller.account(),
            ResourceNames.of(world, caller.account()),
            requireNonNull(caller.key()),
            world)
        : new SessionMaker(
            caller.account(),
            parent.origin().madeBy(),
            parent.origin().madeWith(),
            parent.sources(),
            parent.policies(),
            parent.expiresAt());
  }

  /**
   * Begins again with the key or the link that the caller signed in with. The session can outlast
   * the caller's own sign-in, so this is only for what a person asks for in the console.
   */
  static SessionMaker besides(Caller caller, World world) {
    Session parent = caller.session();
    Entity credential = world.get(Entity.class, caller.senderId());
    Account account = world.accountOf(credential.id());
    if (!account.id().equals(caller.account().id())
        || (parent != null && !parent.policies().isEmpty())) {
      throw new IllegalArgumentException(caller + " is not signed in to the console");
    }
    return of(account, ResourceNames.of(world, account), credential, world);
  }

  SessionMaker dependingOn(Entity source, World world) {
    return through(account, world, source);
  }

  /** Begins with an access key, an authorized key, a link or a trust of the account. */
  static SessionMaker of(Account account, String madeBy, Entity credential, World world) {
    String madeWith =
        credential instanceof AccessKey key ? key.accessKeyId() : credential.id().value();
    return new SessionMaker(account, madeBy, madeWith, List.of(), List.of(), null)
        .through(account, world, credential, account);
  }

  /** Becomes the role, by a trust in one of the account's groups. */
  SessionMaker as(RoleArn arn, Decider decider) {
    World world = decider.world();
    ServiceAccount role = arn.accountIn(world).orElse(null);
    if (account.equals(role)) {
      return this;
    }
    Boundaries boundaries =
        Boundaries.of(world, sources.stream().map(Session.Source::id).toArray(Id[]::new))
            .and(policies);
    if (!boundaries.isEmpty()) {
      throw ErrorCode.ACCESS_DENIED.because(
          "Because of "
              + String.join(" and ", boundaries.names())
              + ", the caller cannot become another account.");
    }
    Trust trust = role == null ? null : decider.trustIn(account, role).orElse(null);
    if (role == null || trust == null) {
      throw ErrorCode.ACCESS_DENIED.because(
          "The role does not exist, or trusts no group that "
              + ResourceNames.of(world, account)
              + " is in.");
    }
    Membership membership =
        world
            .membershipAt(requireNonNull(trust.groupId()), account.id(), decider.now())
            .orElseThrow();
    return through(role, world, membership, trust, role);
  }

  SessionMaker narrowedBy(String document) {
    List<IamPolicy> more = new ArrayList<>(policies);
    more.add(IamPolicy.parse(document, account.name()));
    if (more.stream().mapToInt(policy -> policy.document().length()).sum() > MAX_POLICY_CHARS
        || more.stream().mapToInt(IamPolicy::searchedChars).sum() > IamPolicy.MAX_SEARCHED_CHARS) {
      throw ErrorCode.PACKED_POLICY_TOO_LARGE.because(
          "A session's policies, with those of the sessions that it came from, have at most "
              + MAX_POLICY_CHARS
              + " characters, and "
              + IamPolicy.MAX_SEARCHED_CHARS
              + " between one * and the next.");
    }
    return new SessionMaker(account, madeBy, madeWith, sources, List.copyOf(more), notAfter);
  }

  Session session(String accessKeyId, String name, Instant wantedEnd) {
    return new Session(
        accessKeyId,
        account.id(),
        account.name(),
        new EventAuthor.SessionOrigin(name, madeBy, madeWith),
        requireNonNull(earlier(wantedEnd, notAfter)).truncatedTo(ChronoUnit.SECONDS),
        sources,
        policies);
  }

  private SessionMaker through(Account next, World world, Entity... steps) {
    Set<Session.Source> more = new LinkedHashSet<>(sources);
    Instant end = notAfter;
    for (Entity step : steps) {
      more.add(new Session.Source(step.id(), SessionRevocation.markOf(step.id(), world)));
      end = earlier(end, Session.expiryOf(step));
    }
    if (more.size() > MAX_SOURCES) {
      throw ErrorCode.ACCESS_DENIED.because("A session can pass through at most ten roles.");
    }
    return new SessionMaker(next, madeBy, madeWith, List.copyOf(more), policies, end);
  }

  private static @Nullable Instant earlier(@Nullable Instant one, @Nullable Instant other) {
    return one == null || (other != null && other.isBefore(one)) ? other : one;
  }
}
