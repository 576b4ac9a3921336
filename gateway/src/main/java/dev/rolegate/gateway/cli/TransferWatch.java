package dev.rolegate.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.gateway.problem.Problem;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Shows a transfer's progress until it ends: as a bar on a terminal, and otherwise as a line now
 * and then.
 */
record TransferWatch(Remote remote, String path) {
  private static final int POLL_MILLIS = 250;
  private static final int POLLS_A_LINE = 20;
  private static final int BAR = 24;

  /** Gives the transfer as it ended. A gateway that restarts does not end the watch. */
  JsonNode untilItEnds() throws InterruptedException {
    boolean redraws = Prompts.hasTerminal();
    String shown = "";
    for (long polls = 0; ; polls++) {
      String line;
      JsonNode transfer = JsonNodeFactory.instance.missingNode();
      try {
        transfer = remote.get(path);
        line = lineOf(transfer, latest());
      } catch (Problem problem) {
        if (problem.type() != Problem.Type.UNAVAILABLE) {
          throw problem;
        }
        line = "waiting for the gateway";
      }
      boolean ended = transfer.path("state").asText().matches("done|failed|stopped");
      if (redraws) {
        System.err.print("\r\033[K" + Terminal.printable(line) + (ended ? "\n" : ""));
      } else if (!line.equals(shown) && (ended || polls % POLLS_A_LINE == 0)) {
        remote.out.note(line);
        shown = line;
      }
      if (ended) {
        return transfer;
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** A missing node if there is none yet. */
  JsonNode latest() {
    return remote.first(1, path.substring("/v1/".length()) + "/iterations").path(0);
  }

  static String amount(JsonNode count) {
    return String.format(
        Locale.ROOT,
        "%,d (%s)",
        count.path("objects").asLong(),
        size(count.path("bytes").asLong()));
  }

  private static String lineOf(JsonNode transfer, JsonNode iteration) {
    ToLongFunction<String> done =
        field ->
            Stream.of("copied", "skipped", "failed")
                .mapToLong(kind -> iteration.path(kind).path(field).asLong())
                .sum();
    JsonNode expected = iteration.path("expected");
    long bytes = done.applyAsLong("bytes") + iteration.path("bytes_in_progress").asLong();
    // An object costs about as much time as 64 KiB do.
    double whole = expected.path("bytes").asLong() + 65_536.0 * expected.path("objects").asLong();
    double share =
        iteration.hasNonNull("ended_at")
            ? 1
            : whole == 0
                ? 0
                : Math.min(0.99, (bytes + 65_536.0 * done.applyAsLong("objects")) / whole);
    int filled = (int) (share * BAR);
    long failed = iteration.at("/failed/objects").asLong();
    String state = transfer.path("state").asText();
    return String.format(
        Locale.ROOT,
        "[%s%s] %3d%%  %,d objects, %s%s%s",
        "#".repeat(filled),
        "-".repeat(BAR - filled),
        (int) (100 * share),
        done.applyAsLong("objects"),
        size(bytes),
        failed == 0 ? "" : ", " + failed + " failed",
        state.equals("running")
            ? ""
            : "  "
                + state
                + (state.equals("waiting") && transfer.hasNonNull("remark")
                    ? ": " + transfer.path("remark").asText()
                    : ""));
  }

  private static String size(long bytes) {
    int power = Math.min(4, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
    return power == 0
        ? bytes + " B"
        : String.format(
            Locale.ROOT, "%.1f %ciB", bytes / Math.pow(1024, power), "KMGT".charAt(power - 1));
  }
}
