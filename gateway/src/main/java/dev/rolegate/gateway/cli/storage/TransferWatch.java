package dev.rolegate.gateway.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Shows a transfer's progress until it ends. */
record TransferWatch(AdminApiOptions remote, String path) {
  /** Returns the transfer's final state. */
  JsonNode untilItEnds() throws InterruptedException {
    return new ProgressLine(remote)
        .follow(path, "done|failed|stopped", transfer -> lineOf(transfer, latest()));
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
    long bytes = done.applyAsLong("bytes") + iteration.path("bytes_in_progress").asLong();
    long failed = iteration.at("/failed/objects").asLong();
    return ProgressLine.bar(
            done.applyAsLong("objects"),
            bytes,
            iteration.path("expected"),
            iteration.hasNonNull("ended_at"))
        + (failed == 0 ? "" : ", " + failed + " failed")
        + ProgressLine.stateOf(transfer);
  }

  static String size(long bytes) {
    int power = Math.min(4, (63 - Long.numberOfLeadingZeros(Math.max(1, bytes))) / 10);
    return power == 0
        ? bytes + " B"
        : String.format(
            Locale.ROOT, "%.1f %ciB", bytes / Math.pow(1024, power), "KMGT".charAt(power - 1));
  }
}
