package dev.rolegate.gateway.replica;

import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.gateway.state.Leases;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * This gateway among the others: it says which master keys it has, and takes the background jobs
 * when nobody has them.
 */
public final class Presence {
  private static final String REPLICA = "replica ";

  private final Leases leases;
  private final Vault vault;
  private Leases.@Nullable Lease own;
  private volatile Leases.@Nullable Lease jobs;

  public Presence(Leases leases, Vault vault) {
    this.leases = leases;
    this.vault = vault;
  }

  /** How many running replicas could not open a secret sealed under that key. Blocks. */
  public static long replicasWithout(String masterKeyId, Leases leases) {
    return leases.names().stream()
        .filter(name -> name.startsWith(REPLICA) && !name.contains(" " + masterKeyId))
        .count();
  }

  /** To be called every {@link Leases#RENEWAL}. Blocks. */
  public synchronized void renew() {
    leases.renew();
    own =
        keep(
            own,
            () -> {
              leases.names();
              return REPLICA + RandomText.token() + " " + String.join(" ", vault.keyIds());
            });
    jobs = keep(jobs, () -> "the background jobs");
  }

  /** The right to run the background jobs, if this gateway has it. */
  public Optional<Leases.Lease> jobs() {
    return Optional.ofNullable(jobs).filter(Leases.Lease::isHeld);
  }

  private Leases.@Nullable Lease keep(Leases.@Nullable Lease lease, Supplier<String> name) {
    if (lease != null && lease.isHeld()) {
      return lease;
    }
    if (lease != null) {
      lease.close();
    }
    return leases.tryTake(name.get()).orElse(null);
  }
}
