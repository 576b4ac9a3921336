package dev.rolegate.gateway.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Digests;
import java.time.Clock;
import java.time.Duration;
import java.util.List;

/**
 * Limits attempts to sign in, for all replicas together. Each sender has an allowance that refills
 * evenly, and its row goes once it is full again. Every method blocks.
 */
public record SignInAttempts(Database database, Clock clock) {
  private static final long REFILL_MILLIS = Duration.ofMinutes(5).toMillis();

  /**
   * Concurrent attempts reach the database in another order than they read the clock. Without this,
   * a sender's last attempt could be refused.
   */
  private static final long LEEWAY_MILLIS = 2000;

  /** How many attempts one sender has. */
  public record Allowance(String sender, int attempts) {
    private long millisEach() {
      return REFILL_MILLIS / attempts;
    }

    /** A sender who regains all attempts only after this time has none left. */
    private long spentBeyond(long now) {
      return now + LEEWAY_MILLIS + REFILL_MILLIS - millisEach();
    }
  }

  /**
   * Takes one attempt from each allowance, or throws and takes none. An attempt is counted first
   * and refunded on success, so that concurrent guesses all count.
   */
  public void take(List<Allowance> allowances) {
    long now = clock.millis();
    // Read first, so that a sender who is over the limit cannot keep the database writing.
    for (Allowance each : allowances) {
      if (!database
          .select(
              row -> true,
              "SELECT 1 FROM sign_in_attempts WHERE sender = ? AND regained_at > ?",
              each.sender(),
              each.spentBeyond(now))
          .isEmpty()) {
        throw tooMany();
      }
    }
    database.execute("DELETE FROM sign_in_attempts WHERE regained_at <= ?", now);
    // One statement at a time, so that nothing here can deadlock with that delete.
    for (int taken = 0; taken < allowances.size(); taken++) {
      Allowance each = allowances.get(taken);
      if (database.execute(
              "INSERT INTO sign_in_attempts (sender, regained_at) VALUES (?, ?) ON CONFLICT"
                  + " (sender) DO UPDATE SET regained_at = sign_in_attempts.regained_at + ? WHERE"
                  + " sign_in_attempts.regained_at <= ?",
              each.sender(),
              now + each.millisEach(),
              each.millisEach(),
              each.spentBeyond(now))
          == 0) {
        refund(allowances.subList(0, taken));
        throw tooMany();
      }
    }
  }

  public void refund(List<Allowance> allowances) {
    allowances.forEach(
        each ->
            database.execute(
                "UPDATE sign_in_attempts SET regained_at = regained_at - ? WHERE sender = ?",
                each.millisEach(),
                each.sender()));
  }

  /**
   * What a sign-in counts against. The name is counted by address, so that nobody can lock another
   * out.
   */
  public static List<Allowance> ofSignIn(EventOrigin origin, String name) {
    return List.of(
        new Allowance(origin.address() + " " + Digests.sha256Hex(name.getBytes(UTF_8)), 5),
        new Allowance(String.valueOf(origin.address()), 30));
  }

  private static Problem tooMany() {
    return new Problem(Problem.Type.TOO_MANY, "too many sign-ins have failed: wait a minute");
  }
}
