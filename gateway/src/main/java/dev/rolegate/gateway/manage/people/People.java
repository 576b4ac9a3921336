package dev.rolegate.gateway.manage.people;

import dev.rolegate.authz.model.ModelException;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.error.ErrorCode;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds or makes the user whom a verified ID token stands for, and sets their mapped memberships.
 */
public final class People implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(People.class);
  private static final int MAX_WAITING = 1024;
  private static final int MAX_NOTES = 64;

  private final Management management;
  private final List<IdentityProvider> providers;

  /** Changes are made one at a time anyway, and must not take the workers of S3 requests. */
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          task -> new Thread(task, "admit people"),
          (task, pool) -> {
            throw ErrorCode.SLOW_DOWN.because("Too many sign-ins are waiting. Please try again.");
          });

  public People(Management management, List<IdentityProvider> providers) {
    this.management = management;
    this.providers = providers;
  }

  /** Empty unless the token's provider signs people in. */
  public Optional<Person> personIn(WebIdentity identity) {
    return Person.of(identity, providers);
  }

  /** Blocks, and throws a {@link TokenRefusedException} if the person is not admitted. */
  public UserLink admit(Person person, EventOrigin origin) {
    return management.changeAsPerson(
        origin, draft -> new Admission(person, draft.view(), management.now()).applyTo(draft));
  }

  /** The same without blocking. It waits for the database only if something changes. */
  public CompletableFuture<UserLink> admitLater(
      Person person, Executor checker, EventOrigin origin) {
    return CompletableFuture.supplyAsync(() -> ifUnchanged(person), checker)
        .thenCompose(
            known ->
                known
                    .map(link -> noteLater(link, person, origin))
                    .map(CompletableFuture::completedFuture)
                    // Checked again, because many tokens of one person may have been waiting.
                    .orElseGet(
                        () ->
                            CompletableFuture.supplyAsync(
                                () -> ifUnchanged(person).orElseGet(() -> admit(person, origin)),
                                writer)));
  }

  /**
   * Stores in the background that a newer token has been seen, so that those before it stop
   * counting. These notes give way to real changes.
   */
  private UserLink noteLater(UserLink link, Person person, EventOrigin origin) {
    Instant issuedAt = person.issuedAt(management.now());
    if (issuedAt.isAfter(link.claimsAt()) && writer.getQueue().size() < MAX_NOTES) {
      writer.execute(
          () -> {
            try {
              management.changeAsPerson(
                  origin,
                  draft -> {
                    UserLink current = draft.view().get(UserLink.class, link.id());
                    return issuedAt.isAfter(current.claimsAt())
                        ? draft.put(current.withClaimsAt(issuedAt))
                        : current;
                  });
            } catch (Problem | ModelException failure) {
              LOG.debug("The time of a person's token was not stored: {}", failure.getMessage());
            }
          });
    }
    return link;
  }

  private Optional<UserLink> ifUnchanged(Person person) {
    return new Admission(person, management.state().world(), management.now()).ifUnchanged();
  }

  @Override
  public void close() {
    writer.shutdownNow();
  }
}
