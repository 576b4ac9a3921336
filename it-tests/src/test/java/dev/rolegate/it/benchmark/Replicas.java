package dev.rolegate.it.benchmark;

import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.Random;

/** How soon a change on one replica holds on another. */
final class Replicas {
  private static final int ROUNDS = 101;

  private Replicas() {}

  static void run(URI origin) {
    Key store = new Key("origin", "origin-secret");
    try (Postgres postgres = new Postgres()) {
      String url = postgres.newDatabase();
      Path config =
          Scratch.file(
              "config.yaml",
              "database: "
                  + url
                  + "\nmaster_key: "
                  + Base64.getEncoder().encodeToString(Scratch.bytes(32)));
      try (Contender one =
              Contender.rolegate(
                  origin, store, Scratch.folder(), "0", "--config", config.toString());
          Contender other =
              Contender.rolegate(
                  origin, store, Scratch.folder(), "0", "--config", config.toString())) {
        AdminApi admin = one.gateway().admin();
        Random random = new Random(1);
        double[] first = new double[ROUNDS];
        double[] revoked = new double[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
          Key key = admin.newKey("service-account/default/admin");
          RawRequest request = other.gateway().raw("GET", "/").key(key);
          first[round] = millis(() -> request.send().ok());
          Unchecked.run(() -> Thread.sleep(random.nextInt(200)));
          admin.call("DELETE", "/v1/access-keys/" + key.id(), "").ok();
          revoked[round] =
              millis(
                  () -> {
                    while (request.send().status() == 200) {
                      Thread.sleep(2);
                    }
                  });
        }
        Report.table(
            "Replicas",
            "From the answer of one replica to the other's",
            "Median, ms",
            "Greatest, ms");
        Map.of("first success with a new key", first, "first refusal of a deleted key", revoked)
            .forEach(
                (what, times) -> {
                  Arrays.sort(times);
                  Report.row(what, times[ROUNDS / 2], times[ROUNDS - 1]);
                });
      }
    }
  }

  private static double millis(Unchecked.Step step) {
    long before = System.nanoTime();
    Unchecked.run(step);
    return (System.nanoTime() - before) / 1e6;
  }
}
