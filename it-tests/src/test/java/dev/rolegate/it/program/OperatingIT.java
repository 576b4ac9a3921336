package dev.rolegate.it.program;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.Unchecked;
import dev.rolegate.it.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Metrics, the access log, and fairness between callers. */
class OperatingIT {
  @Test
  void metricsAndTheAccessLogTellOfEachRequestAndOfNoSecret() throws IOException {
    Path log = Scratch.folder().resolve("access.log");
    try (Gateway gateway = Gateway.builder().with("--access-log", log.toString()).start()) {
      String bucket = gateway.admin().newBucket();
      gateway.raw("PUT", "/" + bucket + "/a%22%0Ab").body("12345").send().ok();
      Unchecked.await("the line", () -> Files.size(log) > 0);
      Path rotated = Files.move(log, log.resolveSibling("access.log.1"));
      RawRequest link = gateway.raw("GET", "/" + bucket + "/a%22%0Ab").presigned(60);
      link.send().ok();
      gateway.raw("GET", "/" + bucket + "/k").key(null).send();
      gateway.raw("BREW", "/" + bucket + "/k").send();
      gateway.assertIdle();
      assertThat(gateway.metric("requests_total", "GetObject", "\"ok\"")).isEqualTo(1);
      assertThat(gateway.metric("requests_total", "GetObject", "refused")).isEqualTo(1);
      assertThat(gateway.metric("requests_total", "Unknown")).isEqualTo(1);
      assertThat(gateway.metric("received_bytes_total", "PutObject")).isEqualTo(5);
      assertThat(gateway.metric("request_duration_seconds_count")).isEqualTo(4);
      assertThat(gateway.metric("store_latency_seconds_count")).isEqualTo(2);
      assertThat(gateway.metric("admin_calls_total", "/v1/apply", "200")).isEqualTo(1);
      String metrics = gateway.unsigned("/metrics").body();
      assertThat(metrics).doesNotContain(bucket, "BREW", gateway.adminKey().id());
      String manual = Files.readString(Scratch.PROJECT.resolve("docs/monitoring.md"));
      assertThat(
              metrics
                  .lines()
                  .filter(line -> line.startsWith("# TYPE") && !line.contains("_max "))
                  .map(line -> line.split(" ", -1)[2]))
          .allSatisfy(
              name ->
                  assertThat(manual)
                      .contains("`" + name.substring(name.startsWith("rolegate_") ? 9 : 99)));
      Unchecked.await("the lines", () -> Files.exists(log) && Files.readAllLines(log).size() == 3);
      JsonNode line = new ObjectMapper().readTree(rotated.toFile());
      assertThat(
              Stream.of("operation", "key", "account", "status", "received_bytes")
                  .map(field -> line.get(field).asText()))
          .containsExactly("PutObject", "a\"\nb", "service-account/default/admin", "200", "5");
      assertThat(log)
          .content()
          .contains("\"error\":\"AccessDenied\"")
          .doesNotContain("Signature", link.signature());
    }
  }

  @Test
  void aKeyOverItsRateIsSlowedAndOthersAreNot() throws IOException {
    try (ScriptedStore store = new ScriptedStore();
        Gateway gateway = store.front(Gateway.builder().with("--key-rate", "2"))) {
      Key busy = gateway.admin().keyWith("editor", "tenant");
      List<String> outcomes =
          Unchecked.atOnce(30, i -> gateway.raw("PUT", "/bucket/k").key(busy).send().outcome());
      assertThat(outcomes).containsOnly("200", "503 SlowDown");
      assertThat(store.requests()).hasSize(Collections.frequency(outcomes, "200"));
      assertThat(
              Unchecked.atOnce(
                  10,
                  i ->
                      gateway
                          .raw("GET", "/bucket/k")
                          .key(new Key(gateway.adminKey().id(), "forged"))
                          .send()
                          .status()))
          .containsOnly(403);
      gateway.raw("GET", "/bucket/k").send().ok();
      Unchecked.await(
          "the allowance to return",
          () -> gateway.raw("GET", "/bucket/k").key(busy).send().status() == 200);
    }
  }

  @Test
  void oneCallerCannotTakeEveryConnection() throws IOException {
    try (ScriptedStore store = new ScriptedStore();
        Gateway gateway = store.front(Gateway.builder().with("--max-connections", "20"))) {
      Key greedy = gateway.admin().keyWith("editor", "tenant");
      List<Wire> held = new ArrayList<>();
      for (int i = 0; i < 30; i++) {
        Wire wire = new Wire(gateway.url());
        wire.write(
            gateway
                .raw("PUT", "/bucket/k")
                .key(greedy)
                .unsignedHeader("Expect", "100-continue")
                .body("never sent")
                .head());
        if (wire.read("PUT").outcome().equals("100")) {
          held.add(wire);
        } else {
          wire.close();
          Unchecked.await("the close", () -> gateway.metric("client_connections") == held.size());
        }
      }
      assertThat(held).hasSize(15);
      gateway.raw("GET", "/bucket/k").send().ok();
      held.forEach(Wire::close);
      gateway.assertIdle();
    }
  }

  @Test
  void oneKeysStuckAdminCallsLeaveWorkersForOthers() throws Exception {
    try (ScriptedStore store = new ScriptedStore();
        Gateway gateway = store.front(Gateway.builder())) {
      AdminApi busy = gateway.as(gateway.admin().keyWith("admin", "tenant"));
      CountDownLatch released = new CountDownLatch(1);
      store.play(
          request -> {
            released.await();
            request.answer(200, "<Result/>");
          });
      CompletableFuture<List<Integer>> stuck =
          CompletableFuture.supplyAsync(
              () ->
                  Unchecked.atOnce(
                      50,
                      i ->
                          busy.call("POST", "/v1/apply?dry_run=true", "buckets: {wanted: }")
                              .status()));
      Unchecked.await("the calls to reach the store", () -> store.requests().size() >= 8);
      gateway.admin().post("/v1/users", "{'name': 'served'}").ok();
      assertThat(store.requests()).hasSize(8);
      released.countDown();
      assertThat(stuck.get()).containsOnly(409);
    }
  }
}
