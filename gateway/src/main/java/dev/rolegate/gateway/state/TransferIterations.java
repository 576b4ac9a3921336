package dev.rolegate.gateway.state;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.authz.model.Id;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stored iterations of transfers. Every method blocks. */
public record TransferIterations(Database database) {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int KEPT = 100;

  /**
   * One pass through a transfer's source.
   *
   * @param endedAt null while it is unfinished
   */
  public record Iteration(
      long number, Instant startedAt, @Nullable Instant endedAt, IterationTotals tally) {}

  /** A transfer's iterations, latest first. */
  public List<Iteration> of(Id transferId, int most) {
    return database.select(
        row ->
            new Iteration(
                row.number("number"),
                row.instant("started_at"),
                row.optionalInstant("ended_at"),
                tallyOf(row.text("tally"))),
        "SELECT * FROM transfer_iterations WHERE transfer_id = ? ORDER BY number DESC LIMIT ?",
        transferId,
        Math.min(most, KEPT));
  }

  /** Does nothing if a person has changed the transfer since. */
  public void save(Transfer transfer, Iteration iteration) {
    database.execute(
        "INSERT INTO transfer_iterations (transfer_id, number, started_at, ended_at, tally) SELECT"
            + " id, ?, ?, CAST(? AS BIGINT), ? FROM transfers WHERE id = ? AND version = ? ON"
            + " CONFLICT (transfer_id, number) DO UPDATE SET ended_at = excluded.ended_at, tally ="
            + " excluded.tally WHERE transfer_iterations.ended_at IS NULL",
        iteration.number(),
        iteration.startedAt(),
        iteration.endedAt(),
        JSON.valueToTree(iteration.tally()).toString(),
        transfer.id(),
        transfer.version());
    if (iteration.endedAt() != null) {
      database.execute(
          "DELETE FROM transfer_iterations WHERE transfer_id = ? AND number <= ?",
          transfer.id(),
          iteration.number() - KEPT);
    }
  }

  /** Ends the unfinished iteration, so that the next one starts from the first key. */
  public static void cutShort(ModelTransaction transaction, Id transferId, Instant now) {
    ResultRow.execute(
        transaction.handle,
        "UPDATE transfer_iterations SET ended_at = ? WHERE transfer_id = ? AND ended_at IS NULL",
        now,
        transferId);
  }

  /** Removes all iterations, whose keys belong to a source that the transfer no longer has. */
  public static void forget(ModelTransaction transaction, Id transferId) {
    ResultRow.execute(
        transaction.handle, "DELETE FROM transfer_iterations WHERE transfer_id = ?", transferId);
  }

  private static IterationTotals tallyOf(String json) {
    try {
      return JSON.readValue(json, IterationTotals.class);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
