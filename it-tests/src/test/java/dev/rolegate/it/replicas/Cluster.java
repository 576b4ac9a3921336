package dev.rolegate.it.replicas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Gateways that share a database, a master key and the last of the stores at hand. */
public final class Cluster implements AutoCloseable {
  public static final Site SITE = Sites.all().get(Sites.all().size() - 1);
  static final String MASTER_KEY = Base64.getEncoder().encodeToString(Scratch.bytes(32));

  public final String url;
  private final List<Gateway> replicas = new ArrayList<>();
  private final UnaryOperator<Gateway.Builder> settings;
  private final Key adminKey;

  /** Starts them all at once on a new database. */
  public Cluster(Postgres postgres, int size, UnaryOperator<Gateway.Builder> settings) {
    this.url = postgres.newDatabase();
    this.settings = settings;
    replicas.addAll(Unchecked.atOnce(size, i -> builder().start()));
    List<Gateway> founders =
        replicas.stream()
            .filter(replica -> Files.exists(replica.dataDir().resolve("admin.env")))
            .toList();
    assertThat(founders).as("the gateways that founded the first tenant").hasSize(1);
    adminKey = founders.get(0).adminKey();
    replicas.forEach(replica -> replica.withAdminKey(adminKey));
  }

  public Gateway.Builder builder() {
    return settings.apply(
        Gateway.builder()
            .backend(SITE.storeUrl(), SITE.storeKey())
            .with("--database", url)
            .variable("ROLEGATE_MASTER_KEY", MASTER_KEY));
  }

  public Gateway add(Gateway.Builder builder) {
    Gateway replica = builder.start().withAdminKey(adminKey);
    replicas.add(replica);
    return replica;
  }

  public Gateway get(int index) {
    return replicas.get(index);
  }

  /** Waits until one runs the jobs, and never two. */
  public Gateway leader() {
    Supplier<List<Gateway>> leaders =
        () -> replicas.stream().filter(replica -> replica.metric("runs_jobs") == 1).toList();
    Unchecked.await("a leader", () -> !leaders.get().isEmpty());
    assertThat(leaders.get()).hasSize(1);
    return leaders.get().get(0);
  }

  public void kill(Gateway replica) {
    replicas.remove(replica);
    replica.kill();
  }

  void stop(Gateway replica) {
    replicas.remove(replica);
    replica.close();
  }

  @Override
  public void close() {
    replicas.forEach(Gateway::close);
  }
}
