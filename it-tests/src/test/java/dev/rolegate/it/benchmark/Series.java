package dev.rolegate.it.benchmark;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The repeats of one workload on one contender. */
final class Series {
  private static final int REPEATS = Integer.getInteger("repeats", 7);
  private static final int MAX_WARM_UPS = 60;
  private static final Duration WARM_UP = Duration.ofSeconds(1);
  private static final Duration REPEAT = Duration.ofSeconds(1);

  /** One repeat. */
  record Run(Load.Result result, double cpuSeconds) {
    double cpuMicros() {
      return 1e6 * cpuSeconds / result.latencies().length;
    }
  }

  final Contender contender;
  final Workload workload;
  private final double rate;
  private final List<Run> runs = new ArrayList<>();

  /**
   * Whether each run is one request. A store frees overwritten objects late, and must not fill up.
   */
  private boolean sparing;

  Series(Contender contender, Workload workload, double rate) {
    this.contender = contender;
    this.workload = workload;
    this.rate = rate;
  }

  Series sparing(boolean oneRequestARun) {
    sparing = oneRequestARun;
    return this;
  }

  /** Warms each up until its compiler rests, and then takes their repeats in turns. */
  static void measure(Rig rig, List<Series> all) {
    measure(rig, all, () -> {});
  }

  /** The same, with a step after each turn. */
  static void measure(Rig rig, List<Series> all, Runnable between) {
    for (Series series : all) {
      series.warmUp(rig);
    }
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      all.forEach(series -> series.runs.add(series.run(rig)));
      between.run();
    }
  }

  double median(ToDoubleFunction<Run> figure) {
    return runs.stream().mapToDouble(figure).sorted().toArray()[runs.size() / 2];
  }

  /** The median, and the least and the greatest in brackets. */
  String spread(ToDoubleFunction<Run> figure) {
    return Report.spread(runs.stream().map(figure::applyAsDouble).toList());
  }

  String cpu() {
    return workload.kind().size == Content.SMALL
        ? spread(Run::cpuMicros) + " µs"
        : spread(run -> run.cpuMicros() / 1000) + " ms";
  }

  /** Requests a second, then p50 and p99 in milliseconds. */
  List<String> speed() {
    return List.of(
        spread(run -> run.result().perSecond()),
        spread(run -> run.result().millisAt(0.5)),
        spread(run -> run.result().millisAt(0.99)));
  }

  /** A JVM compiles on the same core, and gets on faster beside few connections. */
  private void warmUp(Rig rig) {
    for (int run = 0, calm = 0; run < MAX_WARM_UPS && calm < 2 && !sparing; run++) {
      double before = contender.threadSeconds("C[12] Compiler.*").sum();
      rig.run(new Load(workload, calm == 0 ? 2 : workload.kind().connections(), WARM_UP, rate));
      calm = contender.threadSeconds("C[12] Compiler.*").sum() - before < 0.04 ? calm + 1 : 0;
    }
  }

  private Run run(Rig rig) {
    double before = contender.cpuSeconds();
    Load.Result result =
        rig.run(
            sparing
                ? new Load(workload, 1, Duration.ofMillis(50), 0)
                : new Load(workload, workload.kind().connections(), REPEAT, rate));
    return new Run(result, contender.cpuSeconds() - before);
  }
}
