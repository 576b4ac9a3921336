package dev.rolegate.gateway.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The leases of two replicas. */
@ParameterizedClass(name = "on {0}")
@EnumSource(names = {"POSTGRESQL", "PGBOUNCER"})
class SharedLeasesTest {
  @Parameter DatabaseEngine engine;
  @TempDir Path folder;
  private List<Database> databases = List.of();
  private Database database;
  private Leases first;
  private Leases second;

  @BeforeEach
  void open() {
    Supplier<Database> source = engine.newDatabase(folder);
    databases = Stream.generate(source).limit(2).toList();
    database = databases.get(0);
    first = new Leases(database);
    second = new Leases(databases.get(1));
  }

  @AfterEach
  void close() {
    databases.forEach(Database::close);
  }

  private List<String> rows() {
    return database.select(row -> row.text("name"), "SELECT name FROM leases");
  }

  private static CompletableFuture<Void> inThread(Runnable work) {
    return CompletableFuture.runAsync(work, task -> new Thread(task).start());
  }

  @Test
  void rivalsNeverHoldOneTogetherAndLeaveNoRow() {
    AtomicIntegerArray holders = new AtomicIntegerArray(2);
    CompletableFuture<Void> rivals =
        CompletableFuture.allOf(
            IntStream.range(0, 8)
                .mapToObj(i -> inThread(() -> takeTurns(i < 4 ? first : second, i % 2, holders)))
                .toArray(CompletableFuture[]::new));
    while (!rivals.isDone()) {
      first.renew();
      second.renew();
      first.tidy();
    }
    rivals.join();
    assertThat(rows()).isEmpty();
  }

  private void takeTurns(Leases leases, int key, AtomicIntegerArray holders) {
    for (int round = 0; round < 15; round++) {
      try (Leases.Lease lease = leases.take("key " + key)) {
        assertThat(holders.incrementAndGet(key)).isOne();
        assertThat(rows()).contains("key " + key);
        lease.check();
        holders.decrementAndGet(key);
      }
    }
  }

  @Test
  void oneRivalGetsAnExpiredLeaseAndItsOldHolderCannotTouchIt() {
    Leases.Lease old = first.take("key");
    database.execute("UPDATE leases SET expires_at = 0");
    List<CompletableFuture<Boolean>> tries =
        IntStream.range(0, 8)
            .mapToObj(i -> new Leases(databases.get(i % 2)))
            .map(
                rival ->
                    CompletableFuture.supplyAsync(
                        () -> rival.tryTake("key").isPresent(), task -> new Thread(task).start()))
            .toList();
    assertThat(tries).map(CompletableFuture::join).containsOnlyOnce(true);

    first.renew();
    assertThat(old.isHeld()).isFalse();
    old.close();
    assertThat(second.tryTake("key")).isEmpty();
  }

  @Test
  void onlyRowsThatNobodyRenewsAreTidiedAway() {
    List<String> names = IntStream.range(0, 50).mapToObj(i -> "{\"a,\\' " + i).toList();
    List<Leases.Lease> kept = names.stream().map(first::take).toList();
    second.take("of a dead replica");
    database.execute("UPDATE leases SET expires_at = 0");
    first.renew();
    first.tidy();
    assertThat(rows()).containsExactlyInAnyOrderElementsOf(names);
    assertThat(kept).allMatch(Leases.Lease::isHeld);
  }

  @Test
  void aWaiterThatFreezesDoesNotHoldUpTheRenewal() {
    Leases.Lease lease = first.take("key");
    databases
        .get(1)
        .write(
            frozen -> {
              assertThat(second.tryTake("key")).isEmpty();
              first.renew();
              return true;
            });
    lease.check();
  }
}
