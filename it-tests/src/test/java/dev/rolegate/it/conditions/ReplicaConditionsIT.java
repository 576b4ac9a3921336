package dev.rolegate.it.conditions;

import dev.rolegate.it.replicas.Cluster;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Postgres;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Conditional writers on different replicas take turns. */
class ReplicaConditionsIT {
  @Test
  void ofSixteenWritersOnTwoReplicasOneWins() throws IOException {
    try (Postgres postgres = new Postgres();
        Cluster cluster = new Cluster(postgres, 2, builder -> builder)) {
      List<Gateway> both = List.of(cluster.get(0), cluster.get(1));
      String bucket = cluster.get(0).admin().newBucket();
      for (int round = 0; round < 4; round++) {
        String path = "/" + bucket + "/lock" + round;
        Write.assertOneWins(both, path, "If-None-Match", "*");
        Write.assertOneWins(
            both,
            path,
            "If-Match",
            cluster.get(1).raw("HEAD", path).send().ok().headers().get("etag"));
      }
    }
  }
}
