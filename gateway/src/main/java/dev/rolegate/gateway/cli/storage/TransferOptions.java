package dev.rolegate.gateway.cli.storage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.TimeArguments;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a transfer runs: the options that {@code create} and {@code update} share. */
final class TransferOptions {
  private static final Pattern RATE =
      Pattern.compile("(?i)([0-9]{1,12}(?:\\.[0-9]+)?) ?([kmg]?)(i?)b?(?:/s)?");

  @Option(
      names = "--overwrite",
      paramLabel = "never|if-newer|if-different",
      description = "When to overwrite an object at the destination. Default: if-newer.")
  @Nullable String overwrite;

  @Option(
      names = "--delete-extra",
      negatable = true,
      description = "Delete destination objects that are not in the source. Default: no.")
  @Nullable Boolean deleteExtra;

  @Option(
      names = "--tags",
      negatable = true,
      description =
          "Copy the objects' tags, and fail on those whose tags would be lost. Default: yes.")
  @Nullable Boolean tags;

  @Option(
      names = "--repeat",
      paramLabel = "once|until-idle|forever",
      description =
          "How often the transfer runs. Default: once. Without this flag, --idle-iterations implies"
              + " until-idle, and --interval alone implies forever.")
  @Nullable String repeat;

  @Option(
      names = "--idle-iterations",
      paramLabel = "N",
      description =
          "With until-idle, finish after N iterations in a row have copied nothing. Default: 1.")
  @Nullable Long idleIterations;

  @Option(
      names = "--interval",
      paramLabel = "DURATION",
      description = "The pause between iterations. Default: 1m.")
  @Nullable String interval;

  @Option(
      names = "--bandwidth",
      paramLabel = "RATE",
      description = "The maximum bytes per second, such as 50M or 1.5GiB. Default: 0, no limit.")
  @Nullable String bandwidth;

  @Option(
      names = "--requests",
      paramLabel = "N",
      description =
          "The maximum requests per second, to both stores together. Default: 0, no limit.")
  @Nullable Long requests;

  @Option(
      names = "--parallel",
      paramLabel = "N",
      description =
          "How many objects are copied at once. Half as many parts of large objects are copied at"
              + " once. Default: 16.")
  @Nullable Long parallel;

  /** The options that were given, as the API takes them. */
  ObjectNode fields() {
    return JsonTrees.object(
        "overwrite",
        overwrite,
        "delete_extra",
        deleteExtra,
        "tags",
        tags,
        "repeat",
        repeat,
        "idle_iterations",
        idleIterations,
        "interval_seconds",
        TimeArguments.seconds(interval),
        "bytes_per_second",
        bandwidth == null ? null : bytes(bandwidth),
        "requests_per_second",
        requests,
        "parallel",
        parallel);
  }

  private static long bytes(String rate) {
    Matcher parts = RATE.matcher(rate);
    if (!parts.matches()) {
      throw Problem.invalid(
          "\"" + rate + "\" is not a rate: write bytes a second, such as 50M or 1.5GiB");
    }
    int power =
        parts.group(2).isEmpty() ? 0 : 1 + "kmg".indexOf(parts.group(2).toLowerCase(Locale.ROOT));
    // Round up, or a fraction of a byte would mean no limit.
    return (long)
        Math.ceil(
            Double.parseDouble(parts.group(1))
                * Math.pow(parts.group(3).isEmpty() ? 1000 : 1024, power));
  }
}
