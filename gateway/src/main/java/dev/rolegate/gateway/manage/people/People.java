package dev.rolegate.gateway.manage.people;

import dev.rolegate.authz.model.UserLink;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.s3.error.ErrorCode;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Finds or makes the user whom a verified ID token stands for, and sets their mapped memberships.
 */
public final class People implements AutoCloseable {
  private static final int MAX_WAITING = 1024;

  private final Management management;
  private final List<IdentityProvider> providers;

  /** Changes are made one at a time anyway, and must not take the workers of S3 requests. */
  private final ExecutorService writer =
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
                    .map(CompletableFuture::completedFuture)
                    // Checked again, because many tokens of one person may have been waiting.
                    .orElseGet(
                        () ->
                            CompletableFuture.supplyAsync(
                                () -> ifUnchanged(person).orElseGet(() -> admit(person, origin)),
                                writer)));
  }

  private Optional<UserLink> ifUnchanged(Person person) {
    return new Admission(person, management.state().world(), management.now()).ifUnchanged();
  }

  @Override
  public void close() {
    writer.shutdownNow();
  }
}
