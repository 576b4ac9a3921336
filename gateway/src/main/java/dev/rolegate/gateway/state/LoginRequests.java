package dev.rolegate.gateway.state;

import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The runs of {@code rolegate login} that wait for approval. Every method blocks. */
public record LoginRequests(Database database) {
  private static final int MAX_WAITING = 10_000;

  /**
   * One run.
   *
   * @param digest of the secret with which it fetches the answer
   * @param answer null until there is one
   */
  public record Request(
      String code,
      String digest,
      String client,
      String address,
      Instant expiresAt,
      @Nullable String answer) {}

  public void add(Request request, Instant now) {
    database.execute("DELETE FROM login_requests WHERE expires_at <= ?", now);
    if (database.execute(
            "INSERT INTO login_requests (code, digest, client, address, expires_at) SELECT ?, ?, ?,"
                + " ?, ? WHERE (SELECT COUNT(*) FROM login_requests) < ? ON CONFLICT DO NOTHING",
            request.code(),
            request.digest(),
            request.client(),
            request.address(),
            request.expiresAt(),
            MAX_WAITING)
        == 0) {
      throw Problem.unavailable("too many logins are waiting for approval: try again");
    }
  }

  public Optional<Request> unanswered(String code, Instant now) {
    return find("code = ? AND answer IS NULL", code, now);
  }

  public Optional<Request> withDigest(String digest, Instant now) {
    return find("digest = ?", digest, now);
  }

  /** Returns true only to the one caller that answered it. It joins a change in progress. */
  public boolean answer(Request request, String answer) {
    return database.execute(
            "UPDATE login_requests SET answer = ? WHERE digest = ? AND answer IS NULL",
            answer,
            request.digest())
        == 1;
  }

  /** Returns true only to the one caller that removed it. */
  public boolean remove(Request request) {
    return database.execute("DELETE FROM login_requests WHERE digest = ?", request.digest()) == 1;
  }

  private Optional<Request> find(String condition, String value, Instant now) {
    return database
        .select(
            row ->
                new Request(
                    row.text("code"),
                    row.text("digest"),
                    row.text("client"),
                    row.text("address"),
                    row.instant("expires_at"),
                    row.optionalText("answer")),
            "SELECT * FROM login_requests WHERE " + condition + " AND expires_at > ?",
            value,
            now)
        .stream()
        .findFirst();
  }
}
