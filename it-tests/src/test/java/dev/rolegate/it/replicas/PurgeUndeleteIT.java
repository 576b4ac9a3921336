package dev.rolegate.it.replicas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** One replica calls a purge off while another is trying it again. */
class PurgeUndeleteIT {
  private static final String PATH = "/v1/buckets/held";

  @Test
  void nothingIsDeletedOnceTheUndeleteIsAnswered() throws IOException, SQLException {
    StoreModel model = new StoreModel();
    try (Postgres postgres = new Postgres();
        ScriptedStore store = new ScriptedStore()) {
      store.play(model);
      String url = postgres.newDatabase();
      Gateway.Builder builder =
          Gateway.builder()
              .backend(store.url(), ScriptedStore.KEY)
              .with("--database", url)
              .variable("ROLEGATE_MASTER_KEY", Cluster.MASTER_KEY);
      try (Gateway leader = builder.start();
          Gateway other =
              builder.dataDir(Scratch.folder()).start().withAdminKey(leader.adminKey());
          Connection connection = DriverManager.getConnection(url);
          Statement sql = connection.createStatement()) {
        leader.raw("PUT", "/held").send().ok();
        StoreModel.Held held = model.buckets.get("held").put("k");
        held.locked = key -> true;
        leader.admin().post(PATH + "/purge", "").ok();
        Unchecked.await(
            "the obstacle", () -> other.admin().get(PATH).ok().at("/purged/obstacle").isTextual());

        // The next attempt has listed the object when the undelete comes, and the hold is lifted.
        CompletableFuture<Integer> undelete = new CompletableFuture<>();
        store.play(
            model.except(
                ".*[?&]versions.*",
                request -> {
                  undelete.complete(other.admin().post(PATH + "/undelete", "").status());
                  held.locked = key -> false;
                  model.serve(request);
                }));
        sql.execute("UPDATE purges SET retry_at = 0");
        Unchecked.await("the attempt's end", () -> leader.log().contains("held was called off"));

        assertThat(undelete.join()).isEqualTo(200);
        assertThat(store.requests()).allMatch(request -> request.line().startsWith("GET"));
        assertThat(leader.raw("GET", "/held/k").send().outcome()).isEqualTo("200");
      }
    }
  }
}
