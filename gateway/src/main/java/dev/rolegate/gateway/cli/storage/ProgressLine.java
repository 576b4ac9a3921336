package dev.rolegate.gateway.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.Prompts;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.Locale;
import java.util.function.Function;

/** Shows a job's progress: as a bar on a terminal, and otherwise as a line now and then. */
record ProgressLine(AdminApiOptions remote) {
  private static final int POLL_MILLIS = 250;
  private static final int POLLS_A_LINE = 20;
  private static final int BAR = 24;

  /**
   * Follows the job, and returns its final state. It keeps watching while the gateway restarts.
   *
   * @param endStates a regular expression
   */
  JsonNode follow(String path, String endStates, Function<JsonNode, String> lineOf)
      throws InterruptedException {
    boolean redraws = Prompts.hasTerminal();
    String shown = "";
    for (long polls = 0; ; polls++) {
      String line;
      JsonNode job = JsonNodeFactory.instance.missingNode();
      try {
        job = remote.get(path);
        line = lineOf.apply(job);
      } catch (Problem problem) {
        if (problem.type() != Problem.Type.UNAVAILABLE) {
          throw problem;
        }
        line = "waiting for the gateway";
      }
      boolean ended = job.path("state").asText().matches(endStates);
      if (redraws) {
        System.err.print("\r\033[K" + Terminal.printable(line) + (ended ? "\n" : ""));
      } else if (!line.equals(shown) && (ended || polls % POLLS_A_LINE == 0)) {
        remote.out.note(line);
        shown = line;
      }
      if (ended) {
        return job;
      }
      Thread.sleep(POLL_MILLIS);
    }
  }

  /** Shows the objects and bytes done, out of the expected totals if those are known. */
  static String bar(long objects, long bytes, JsonNode expected, boolean complete) {
    // An object costs about as much time as 64 KiB do.
    double whole = expected.path("bytes").asLong() + 65_536.0 * expected.path("objects").asLong();
    double share =
        complete ? 1 : whole == 0 ? 0 : Math.min(0.99, (bytes + 65_536.0 * objects) / whole);
    int filled = (int) (share * BAR);
    return String.format(
        Locale.ROOT,
        "[%s%s] %3d%%  %,d objects, %s",
        "#".repeat(filled),
        "-".repeat(BAR - filled),
        (int) (100 * share),
        objects,
        TransferWatch.size(bytes));
  }

  /** The end of the line: the job's state if that is informative, and what it is waiting for. */
  static String stateOf(JsonNode job) {
    String state = job.path("state").asText();
    return state.matches("running|different")
        ? ""
        : "  "
            + state
            + (state.equals("waiting") && job.hasNonNull("remark")
                ? ": " + job.path("remark").asText()
                : "");
  }
}
