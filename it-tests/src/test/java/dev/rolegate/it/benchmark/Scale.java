package dev.rolegate.it.benchmark;

import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An access model of some size, with requests spread over all of it. */
record Scale(int keys, Contender contender, List<Workload.Ask> asks, List<Double> startSeconds) {
  private static final int PER_FILE = 10_000;

  /**
   * Each key has an account of its own. Ten accounts make a group, which has permits on ten
   * buckets; there is a bucket for each group. The first bucket has a rule for each tenth group,
   * and that group's requests go by its rule.
   */
  static Scale build(URI origin, int keys) {
    int groups = keys / 10;
    Path data = Scratch.folder();
    Key store = new Key("origin", "origin-secret");
    try (Contender first = Contender.rolegate(origin, store, data, "0,1")) {
      AdminApi admin = first.gateway().admin();
      Origin.listed = groups;
      admin.post("/v1/adopt", "{'all': true}").ok();
      Origin.listed = 0;
      for (int from = 0; from < keys; from += PER_FILE) {
        admin.apply(file(from, Math.min(keys, from + PER_FILE), groups)).ok();
      }
      admin
          .apply(
              "buckets: {bucket0: {policy: ["
                  + each(
                      0,
                      groups / 10,
                      n ->
                          "{paths: [g%1$d/*], roles: [storage.viewer], group: g%1$d}"
                              .formatted(10 * n))
                  + "]}}")
          .ok();
    }
    List<Double> startSeconds = new ArrayList<>();
    Function<String, Contender> start =
        cores -> {
          long before = System.nanoTime();
          Contender started = Contender.rolegate(origin, store, data, cores);
          startSeconds.add((System.nanoTime() - before) / 1e9);
          return started;
        };
    start.apply("0,1").close();
    Contender restarted = start.apply("0");
    List<Workload.Ask> asks = new ArrayList<>();
    for (int n = 0; n < keys; n++) {
      asks.add(
          new Workload.Ask(
              new Key("KEY" + n, "secret-of-" + n),
              n / 10 % 10 == 0 ? "/bucket0/g" + n / 10 : "/bucket" + bucketOf(n, groups)));
    }
    Collections.shuffle(asks, new Random(keys));
    return new Scale(keys, restarted, asks, startSeconds);
  }

  /** The bucket of the permit with that number, which is never the first. */
  static int bucketOf(int permit, int buckets) {
    return 1 + (permit / 10 + 97 * (permit % 10)) % (buckets - 1);
  }

  /** The median time to create a permit and to delete it, through the API. */
  double changeMillis() {
    AdminApi admin = contender.gateway().admin();
    double[] times = new double[41];
    for (int n = 0; n < times.length; n++) {
      long before = System.nanoTime();
      String id =
          admin
              .post(
                  "/v1/permits",
                  "{'group': 'g%1$d', 'role': 'viewer', 'resource': 'bucket/bucket%1$d'}"
                      .formatted(n))
              .ok()
              .get("id")
              .asText();
      admin.call("DELETE", "/v1/permits/" + id, "").ok();
      times[n] = (System.nanoTime() - before) / 2e6;
    }
    Arrays.sort(times);
    return times[times.length / 2];
  }

  private static String file(int from, int to, int buckets) {
    IntFunction<String> group =
        g ->
            "g%d: {members: [%s], permits: [%s]}"
                .formatted(
                    g,
                    each(10 * g, 10 * g + 10, n -> "user/u" + n),
                    each(
                        10 * g,
                        10 * g + 10,
                        n ->
                            "{role: storage.object-editor, resource: bucket/bucket"
                                + bucketOf(n, buckets)
                                + "}"));
    return "users: [%s]%ngroups: {%s}%naccess_keys: [%s]"
        .formatted(
            each(from, to, n -> "u" + n),
            each(from / 10, to / 10, group),
            each(
                from,
                to,
                n ->
                    "{account: user/u%1$d, access_key_id: KEY%1$d, secret_access_key: secret-of-%1$d}"
                        .formatted(n)));
  }

  private static String each(int from, int to, IntFunction<String> item) {
    return IntStream.range(from, to).mapToObj(item).collect(Collectors.joining(",\n  "));
  }
}
