package dev.rolegate.gateway.state;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.authz.model.Id;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The latest verification of each transfer. Every method blocks. */
public record Verifications(Database database) {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String JOINED =
      "SELECT t.*, v.id AS v_id, v.by_bytes, v.account_id AS v_account_id, v.started_at, v.state AS"
          + " v_state, v.remark AS v_remark, v.next_at AS v_next_at, v.findings FROM transfers t"
          + " JOIN transfer_verifications v ON v.transfer_id = t.id";

  /** A verification to work on, and its transfer as it was at the same moment. */
  public record Due(Transfer transfer, Verification verification) {}

  public Optional<Verification> of(Id transferId) {
    return database.select(Verifications::read, JOINED + " WHERE t.id = ?", transferId).stream()
        .findFirst();
  }

  public Optional<Verification.State> stateOf(Id transferId) {
    return database
        .select(
            row -> row.word("state", Verification.State.class),
            "SELECT state FROM transfer_verifications WHERE transfer_id = ?",
            transferId)
        .stream()
        .findFirst();
  }

  /** The verifications that are due, most overdue first. */
  public List<Due> due(Instant now) {
    return database.select(
        row -> new Due(Transfers.read(row), read(row)),
        JOINED + " WHERE v.state = ? AND v.next_at <= ? ORDER BY v.next_at",
        Verification.State.RUNNING.word(),
        now);
  }

  /** Starts a verification, replacing the previous one. */
  public static void begin(ModelTransaction transaction, Id transferId, Verification verification) {
    forget(transaction, transferId);
    ResultRow.execute(
        transaction.handle,
        "INSERT INTO transfer_verifications (transfer_id, id, by_bytes, account_id, started_at,"
            + " state, next_at, findings) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        transferId,
        verification.id(),
        verification.byBytes(),
        verification.accountId(),
        verification.startedAt(),
        verification.state().word(),
        verification.nextAt(),
        JSON.valueToTree(verification.findings()).toString());
  }

  /** Does nothing if it has been stopped or replaced since. */
  public void report(Id transferId, Verification verification) {
    database.execute(
        "UPDATE transfer_verifications SET state = ?, remark = ?, next_at = ?, findings = ?"
            + " WHERE transfer_id = ? AND id = ? AND state = ?",
        verification.state().word(),
        verification.remark(),
        verification.nextAt(),
        JSON.valueToTree(verification.findings()).toString(),
        transferId,
        verification.id(),
        Verification.State.RUNNING.word());
  }

  /** Stops the verification. Returns false if none was running. */
  public static boolean stop(ModelTransaction transaction, Id transferId, Instant now) {
    return ResultRow.execute(
            transaction.handle,
            "UPDATE transfer_verifications SET state = ?, remark = NULL, next_at = ?"
                + " WHERE transfer_id = ? AND state = ?",
            Verification.State.STOPPED.word(),
            now,
            transferId,
            Verification.State.RUNNING.word())
        == 1;
  }

  public static void forget(ModelTransaction transaction, Id transferId) {
    ResultRow.execute(
        transaction.handle, "DELETE FROM transfer_verifications WHERE transfer_id = ?", transferId);
  }

  private static Verification read(ResultRow row) throws SQLException {
    return new Verification(
        row.id("v_id"),
        row.flag("by_bytes"),
        row.id("v_account_id"),
        row.instant("started_at"),
        row.word("v_state", Verification.State.class),
        row.optionalText("v_remark"),
        row.instant("v_next_at"),
        findingsOf(row.text("findings")));
  }

  private static Verification.Findings findingsOf(String json) {
    try {
      return JSON.readValue(json, Verification.Findings.class);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
