package dev.rolegate.it.stores;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.support.ConditionalStore;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code rolegate store check}, held against what the suite itself finds of each store. */
class StoreCheckIT {
  static List<Site> sites() {
    return Sites.all();
  }

  private static Map<String, String> supportIn(JsonNode check) {
    return check
        .get("findings")
        .valueStream()
        .collect(
            Collectors.toMap(
                row -> row.get("feature").asText(), row -> row.get("support").asText()));
  }

  @ParameterizedTest
  @MethodSource("sites")
  void findsWhatARealStoreCanDoAndLeavesNothing(Site site) {
    try (Gateway gateway = site.another().start()) {
      JsonNode check = gateway.cli(Map.of(), "store", "check", "-o", "json").json();

      assertThat(supportIn(check)).containsEntry("key", "yes").containsEntry("clock", "yes");
      Map.of(
              "versions", Feature.VERSIONS,
              "tags", Feature.TAGS,
              "locks", Feature.OBJECT_LOCK,
              "upload listings", Feature.UPLOAD_LISTINGS)
          .forEach(
              (row, feature) ->
                  assertThat("yes".equals(supportIn(check).get(row)))
                      .as(row)
                      .isEqualTo(site.has(feature)));
      assertThat(check.get("findings"))
          .allMatch(
              row ->
                  row.get("support").asText().equals("yes")
                      == row.get("gateway").asText().isEmpty());
      // Other tests' gateways make scratch buckets in the same store at any time.
      Unchecked.await(
          "no scratch bucket",
          () ->
              (site.isEmbedded()
                      ? Scratch.tree(gateway.dataDir().resolve("objects")).stream()
                      : site.store().listBuckets().buckets().stream())
                  .noneMatch(bucket -> bucket.toString().contains("rolegate-scratch-")));
    }
  }

  @Test
  void tellsGapsFromFailuresAndRemovesWhatItHadToLeave() throws IOException {
    try (ScriptedStore store = new ScriptedStore();
        Gateway gateway = store.front(Gateway.builder())) {
      ConditionalStore model = new ConditionalStore(ConditionalStore.Habit.IGNORES);
      store.play(model);
      assertThat(gateway.cli(Map.of(), "store", "check").ok())
          .containsPattern("conditions on PutObject +no +honours none +enforces them")
          .containsPattern("tags +no +accepts tags, but drops them")
          .containsPattern("locks +no +accepts a retention, but deletes")
          .containsPattern("upload listings +no .*cannot make up for it");
      assertThat(model.buckets).containsExactly("bucket");
      assertThat(model.objects).isEmpty();

      store.play(
          request -> {
            if (request.line().equals("HEAD /")) {
              request.answer(200, "", "Date: Tue, 01 Jan 2002 00:00:00 GMT");
            } else if (request.line().matches("DELETE /[^/]+|PUT .*/tags")) {
              request.body();
              request.answer(400, "<Error><Code>ExpiredToken</Code></Error>");
            } else {
              model.serve(request);
            }
          });
      Program.Result failed = gateway.cli(Map.of(), "store", "check", "default");
      assertThat(failed.exit()).isEqualTo(1);
      assertThat(failed.out())
          .containsPattern("clock +failed +\\d+ s behind")
          .containsPattern("tags +failed .*ExpiredToken")
          .containsPattern("clean-up +failed +cannot remove rolegate-scratch-");
      assertThat(model.buckets).hasSize(3);

      store.play(model);
      Unchecked.await("the removal", () -> model.buckets.equals(Set.of("bucket")));

      store.play(
          request -> {
            if (request.headers().containsKey("x-amz-checksum-algorithm")) {
              StoreModel.refuse(request, 400, "XMinioAdminBucketQuotaExceeded", "");
            } else {
              model.serve(request);
            }
          });
      assertThat(gateway.cli(Map.of(), "store", "check").out())
          .containsPattern("checksums +failed +the store refused a trial upload");

      store.play(model);
      model.mayCreateBuckets = false;
      Program.Result denied = gateway.cli(Map.of(), "store", "check");
      assertThat(denied.exit()).isEqualTo(1);
      assertThat(denied.out())
          .containsPattern("key +failed +it gets no scratch bucket.*AccessDenied");

      Key tenant =
          Key.of(gateway.admin().post("/v1/tenants", "{'name': 'other'}").ok().get("admin_key"));
      store.play(model);
      assertThat(gateway.cli(tenant.variables(), "store", "check", "default").exit()).isEqualTo(3);
      assertThat(gateway.cli(Map.of(), "store", "check", "nope").err())
          .contains("the stores are default");
      assertThat(store.requests()).noneMatch(request -> request.line().startsWith("PUT"));
    }
  }
}
