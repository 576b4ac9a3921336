package dev.rolegate.gateway.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rolegate.gateway.state.audit.EventOrigin;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What replicas share about sign-ins in progress, on every kind of database. */
@ParameterizedClass(name = "on {0}")
@EnumSource(DatabaseEngine.class)
class SignInContractTest {
  @Parameter DatabaseEngine engine;
  @TempDir Path folder;
  private List<Database> replicas = List.of();
  private volatile Instant now = Instant.parse("2026-01-02T03:04:05Z");

  @BeforeEach
  void open() {
    replicas = Stream.generate(engine.newDatabase(folder)).limit(2).toList();
  }

  @AfterEach
  void close() {
    replicas.forEach(Database::close);
  }

  private SignInAttempts attempts(int replica) {
    InstantSource time = () -> now;
    return new SignInAttempts(replicas.get(replica % 2), time.withZone(ZoneOffset.UTC));
  }

  private static List<SignInAttempts.Allowance> of(String name) {
    return SignInAttempts.ofSignIn(new EventOrigin("console", "192.0.2.1", null), name);
  }

  /** How many of these attempts, made all at once on both replicas, are admitted. */
  private long admitted(int count, IntFunction<String> name) {
    List<CompletableFuture<Throwable>> all =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    CompletableFuture.supplyAsync(
                        () -> catchThrowable(() -> attempts(i).take(of(name.apply(i)))),
                        task -> new Thread(task).start()))
            .toList();
    List<Throwable> refusals =
        all.stream().map(CompletableFuture::join).filter(Objects::nonNull).toList();
    assertThat(refusals)
        .allSatisfy(refusal -> assertThat(refusal).hasMessageContaining("too many"));
    return (long) count - refusals.size();
  }

  @Test
  void concurrentGuessesAllCountAndTheirRowsGo() {
    assertThat(admitted(12, i -> "one key")).isEqualTo(5);
    attempts(0).refund(of("one key"));
    assertThat(admitted(2, i -> "one key")).isOne();
    assertThat(admitted(28, i -> "key " + i)).isEqualTo(25);

    now = now.plusSeconds(60);
    assertThat(admitted(2, i -> "one key")).isOne();
    now = now.plusSeconds(300);
    assertThat(admitted(1, i -> "last")).isOne();
    assertThat(
            replicas
                .get(0)
                .select(row -> row.text("sender"), "SELECT sender FROM sign_in_attempts"))
        .hasSize(2);
  }

  @Test
  void aLoginRequestIsAnsweredAndTakenOnce() {
    LoginRequests first = new LoginRequests(replicas.get(0));
    LoginRequests second = new LoginRequests(replicas.get(1));
    LoginRequests.Request request =
        new LoginRequests.Request(
            "BCDF-GHJK", "digest", "o'clock", "::1", now.plusSeconds(600), null);
    first.add(request, now);
    assertThat(second.unanswered(request.code(), now)).contains(request);
    assertThat(second.unanswered(request.code(), request.expiresAt())).isEmpty();
    assertThat(List.of(second.answer(request, "yes"), first.answer(request, "")))
        .containsExactly(true, false);
    assertThat(first.withDigest("digest", now)).map(LoginRequests.Request::answer).contains("yes");
    assertThat(List.of(first.remove(request), second.remove(request))).containsExactly(true, false);
  }
}
