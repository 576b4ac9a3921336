package dev.rolegate.it.backend;

import static dev.rolegate.it.support.StoreModel.refuse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The gateway's own calls about buckets, against the habits of stores that cannot run here. */
class StoreCallsIT {
  private static final Instant LONG_AGO = Instant.parse("2020-01-01T00:00:00Z");

  private static ScriptedStore store;
  private static ScriptedStore proxy;
  private static Gateway gateway;
  private static AdminApi admin;

  private final StoreModel model = new StoreModel();
  private final String bucket = Scratch.name();
  private final String path = "/v1/buckets/" + bucket;

  @BeforeAll
  static void start() {
    store = new ScriptedStore();
    proxy = new ScriptedStore();
    gateway =
        Gateway.builder()
            .backend(store.url(), ScriptedStore.KEY)
            .with("--backend-timeout", "4s")
            .jvm(
                List.of(
                    "-XX:TieredStopAtLevel=1",
                    "-Dhttp.proxyHost=127.0.0.1",
                    "-Dhttp.proxyPort=" + proxy.url().getPort(),
                    "-Dhttp.nonProxyHosts="))
            .start();
    admin = gateway.admin();
  }

  @AfterAll
  static void stop() throws IOException {
    gateway.close();
    store.close();
    proxy.close();
  }

  @BeforeEach
  void play() {
    store.play(model);
  }

  private StoreModel.Held create() {
    assertThat(send("PUT", "")).isEqualTo("200");
    return model.buckets.get(bucket);
  }

  private String send(String method, String rest) {
    return gateway.raw(method, "/" + bucket + rest).send().outcome();
  }

  @Test
  void anExportToABucketThatKeepsFailingHoldsUpNoOther() {
    StoreModel.Held failing = create();
    String healthy = admin.newBucket();
    store.play(
        model.except(
            "PUT /" + bucket + "/.*",
            request -> {
              request.body();
              StoreModel.refuse(request, 507, "InsufficientStorage", "The disk is full.");
            }));
    String stuck = export(bucket);
    String later = export(healthy);

    Unchecked.await("the later export", () -> stateOf(later).equals("done"));
    assertThat(model.buckets.get(healthy).keys()).hasSize(1);
    assertThat(stateOf(stuck)).isEqualTo("running");

    store.play(model);
    Unchecked.await("the first export", () -> stateOf(stuck).equals("done"));
    assertThat(failing.keys()).hasSize(1);
  }

  private static String export(String to) {
    return admin.post("/v1/audit-exports", "{'bucket': '" + to + "'}").ok().get("id").asText();
  }

  private static String stateOf(String export) {
    return admin.get("/v1/audit-exports/" + export).ok().get("state").asText();
  }

  private AdminApi.Answer adopt() {
    return admin.post("/v1/adopt", "{'names': ['" + bucket + "']}");
  }

  private List<String> lines() {
    return store.requests().stream().map(ScriptedStore.Request::line).toList();
  }

  /** What holds the purge up; empty once it has ended. */
  private String purge() {
    admin.post(path + "/purge", "").ok();
    AtomicReference<AdminApi.Answer> last = new AtomicReference<>();
    Unchecked.await(
        "the purge",
        () -> {
          last.set(admin.get(path));
          return last.get().status() == 404 || last.get().json().at("/purged/obstacle").isTextual();
        });
    return last.get().json().at("/purged/obstacle").asText();
  }

  /** The store carries out the first such request, and then fails. */
  private void failOnceAfter(String line, boolean cut) {
    AtomicBoolean failed = new AtomicBoolean();
    store.play(
        model.except(
            line,
            request -> {
              if (failed.getAndSet(true)) {
                model.serve(request);
                return;
              }
              model.perform(request);
              if (cut) {
                request.wire().close();
              } else {
                refuse(request, 500, "InternalError", "");
              }
            }));
  }

  @Test
  void theProxyPropertiesOfTheJvmLeadNoCallElsewhere() {
    create();

    assertThat(send("PUT", "/k")).isEqualTo("200");
    assertThat(proxy.requests()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Version", "DeleteMarker"})
  void aStoreThatDeletesFullBucketsIsNeverAskedTo(String element) {
    StoreModel.Held held = create().add(element, "k", LONG_AGO);

    assertThat(send("DELETE", "")).isEqualTo("409 BucketNotEmpty");
    assertThat(lines()).noneMatch(line -> line.startsWith("DELETE"));

    held.items.clear();
    held.add("Upload", "k", LONG_AGO);
    assertThat(send("DELETE", "")).isEqualTo("204");
    assertThat(model.buckets).isEmpty();
  }

  @Test
  void anEmptyPageThatIsNotTheLastDoesNotMakeABucketEmpty() {
    create().put("k");
    store.play(
        model.except(
            "GET /" + bucket + "/?\\?(?!.*marker=).*",
            request ->
                request.answer(
                    200,
                    "<R><IsTruncated>true</IsTruncated><NextKeyMarker>a</NextKeyMarker>"
                        + "<NextMarker>a</NextMarker></R>")));

    assertThat(send("DELETE", "")).isEqualTo("409 BucketNotEmpty");
  }

  @Test
  void aKeyThatMayNotListVersionsStillDeletesAnEmptyBucketOnly() {
    StoreModel.Held held = create().put("k");
    store.play(
        model.except(".*[?&]versions.*", request -> refuse(request, 403, "AccessDenied", "")));

    assertThat(send("DELETE", "")).isEqualTo("409 BucketNotEmpty");
    held.items.clear();
    assertThat(send("DELETE", "")).isEqualTo("204");
  }

  @Test
  void undoingACreationLeavesABucketThatSomeoneHasFilled() {
    store.play(
        model.except(
            "PUT .*",
            request -> {
              request.body();
              model.add(bucket).put("theirs");
              refuse(request, 500, "InternalError", "");
            }));

    assertThat(send("PUT", "")).startsWith("500");
    assertThat(model.buckets.get(bucket).keys()).contains("theirs");
    assertThat(admin.get(path).status()).isEqualTo(404);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallThatTookEffectAndFailedIsOursOnItsRetry(boolean cut) {
    failOnceAfter("PUT .*", cut);
    create().add("Upload", "u", LONG_AGO).put("k");
    assertThat(send("PUT", "/k")).isEqualTo("200");

    for (String line : List.of("DELETE .*uploadId.*", "POST .*", "DELETE /[^/]*/?")) {
      failOnceAfter(line, cut);
      assertThat(purge()).isEmpty();
      assertThat(model.buckets).isEmpty();
      assertThat(lines()).anyMatch(sent -> sent.matches(line));
      create().add("Upload", "u", LONG_AGO).put("k");
    }
  }

  @Test
  void aBucketIsCreatedInTheStoresRegion() {
    AtomicReference<String> body = new AtomicReference<>();
    store.play(
        model.except(
            "PUT .*",
            request -> {
              body.set(request.body());
              request.answer(200, "");
            }));
    try (Gateway regional =
        Gateway.builder()
            .backend(store.url(), ScriptedStore.KEY)
            .with("--backend-region", "eu-west-1")
            .start()) {
      regional.admin().newBucket();
    }

    assertThat(body.get()).contains("<LocationConstraint>eu-west-1<");
  }

  @Test
  void aCreationWhoseRetryIsRefusedOtherwiseLeavesNoOrphan() {
    store.play(
        model.except(
            "PUT .*",
            request -> {
              boolean made = model.perform(request).status() == 200;
              refuse(request, made ? 500 : 409, made ? "InternalError" : "BucketAlreadyExists", "");
            }));

    assertThat(send("PUT", "")).isEqualTo("409 BucketAlreadyExists");
    assertThat(model.buckets).isEmpty();
  }

  @Test
  void aBucketThatSomeoneElseHasJustMadeIsNeitherTakenNorRemoved() {
    store.play(
        model.except(
            "PUT .*",
            request -> {
              model.add(bucket);
              model.serve(request);
            }));

    assertThat(send("PUT", "")).startsWith("409");
    assertThat(model.buckets).containsKey(bucket);
    assertThat(admin.get(path).status()).isEqualTo(404);
  }

  @Test
  void adoptingAllFollowsThePagesAndNamesThoseOfOtherRegions() {
    List<String> here = List.of(bucket + "-a", bucket + "-c", bucket + "-d", bucket + "-e");
    here.forEach(model::add);
    model.add(bucket).region = "eu-west-1";

    JsonNode adoption = admin.post("/v1/adopt", "{'all': true}").ok();

    assertThat(adoption.get("adopted")).map(JsonNode::asText).isEqualTo(here);
    assertThat(adoption.get("skipped").get(bucket).asText()).contains("region eu-west-1");
    assertThat(adopt().problem()).startsWith("409").contains("another region");
    assertThat(send("PUT", "")).isEqualTo("409 BucketAlreadyExists");
    assertThat(lines()).noneMatch(line -> line.equals("GET /"));
  }

  @Test
  void aStoreThatRefusesAPageSizeForItsBucketsIsAskedWithout() {
    model.add(bucket);
    store.play(
        model.except(".*max-buckets.*", request -> refuse(request, 501, "NotImplemented", "")));

    assertThat(admin.post("/v1/adopt", "{'all': true}").ok().get("adopted"))
        .map(JsonNode::asText)
        .containsExactly(bucket);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Forbidden: No such key: STOREKEYID", "Forbidden: Invalid signature"})
  void aWrongKeyOnGarageStopsTheStartAndAdoptsNothing(String message) {
    String setting = message.contains("key") ? "ACCESS_KEY" : "SECRET_KEY";
    store.play(request -> refuse(request, 403, "AccessDenied", message));

    assertThat(Gateway.builder().backend(store.url(), ScriptedStore.KEY).failure())
        .contains("ROLEGATE_BACKEND_" + setting);
    assertThat(adopt().problem()).startsWith("503").contains(setting).doesNotContain("STOREKEYID");
    assertThat(admin.get(path).status()).isEqualTo(404);
  }

  @Test
  void aBucketThatMayNotBeListedIsAdoptedOnlyIfItIsKnownToBeThere() {
    ScriptedStore.Script deny = request -> refuse(request, 403, "AccessDenied", "Access Denied.");
    store.play(deny);
    assertThat(adopt().problem()).startsWith("503").contains("does not tell whether");

    store.play(model.except("GET /(" + bucket + "/?)?(\\?.*)?", deny));
    assertThat(adopt().ok().get("adopted")).hasSize(1);
  }

  @Test
  void aKeyThatMayNotListBucketsStartsAdoptsCreatesAndDeletes() {
    store.play(
        model.except(
            "GET /(\\?.*)?", request -> refuse(request, 403, "AccessDenied", "Access Denied.")));
    Gateway.builder().backend(store.url(), ScriptedStore.KEY).start().close();

    assertThat(adopt().status()).isEqualTo(404);
    model.add(bucket);
    adopt().ok();
    assertThat(List.of(send("DELETE", ""), send("PUT", ""))).containsExactly("204", "200");
  }

  @Test
  void aSilentStoreIsGivenUpOnOnceAndNamedWithTheCause() {
    create();
    store.play(request -> {});
    CompletableFuture<String> read = CompletableFuture.supplyAsync(() -> send("GET", "/k"));

    assertThat(admin.post("/v1/adopt", "{'names': ['silent']}").problem())
        .isEqualTo(
            "503 the store default did not answer: it was silent for too long; see"
                + " --backend-timeout");
    assertThat(lines()).filteredOn(line -> line.startsWith("GET /silent")).hasSize(1);
    assertThat(read.join()).isEqualTo("503 ServiceUnavailable");
  }

  @Test
  void aPurgeReadsKeysThatTheStoreDoesNotEncodeAndFollowsItsPages() {
    StoreModel.Held held = create();
    for (String key : List.of("a\u0001", "a%01", "a%", "b+ ", "c\uffff", "d\ufdd00041", "e\r")) {
      held.put(key).add("DeleteMarker", key, LONG_AGO).add("Upload", key, LONG_AGO);
    }

    assertThat(purge()).isEmpty();
    assertThat(held.items).isEmpty();
  }

  @Test
  void aStoreThatResolvesDotsIsSentNoPathThatLeavesTheBucket() {
    StoreModel.Held held = create().add("Upload", "../other", LONG_AGO).put("../other/\u0001");
    store.play(model.except("GET .*/\\.\\.", request -> request.answer(200, "<Result/>")));

    assertThat(purge()).contains("will not delete 1 object", "may resolve");
    assertThat(lines()).noneMatch(line -> line.matches("\\S+ /[^/?]*/\\.\\..*"));
    assertThat(held.items).hasSize(2);
  }

  @Test
  void aStoreWithoutBatchDeletesIsPurgedOneObjectAtATime() {
    StoreModel.Held held = create().put("a").put("b").put("c");
    store.play(
        model.except(
            "POST .*",
            request -> {
              request.body();
              refuse(request, 501, "NotImplemented", "");
            }));

    assertThat(purge()).isEmpty();
    assertThat(held.items).isEmpty();
  }

  @Test
  void lockedPagesHideNothingFromAPurgeWhichCanThenBeCalledOff() {
    StoreModel.Held held = create();
    List.of("a", "b1", "b2", "b3", "b4", "b5", "c", "d").forEach(held::put);
    held.locked = key -> key.startsWith("b");

    assertThat(purge()).startsWith("the store default will not delete 5 objects");
    assertThat(gateway.cli("bucket", "undelete", bucket).ok()).contains("is back");
    assertThat(held.keys()).containsExactly("b1", "b2", "b3", "b4", "b5");
    assertThat(send("GET", "/b1")).isEqualTo("200");

    admin.post(path + "/delete", "").ok();
    admin.post(path + "/undelete", "").ok();
    held.locked = key -> false;
    assertThat(admin.post(path + "/purge", "").ok().at("/purged/objects").asInt(-1)).isZero();
    Unchecked.await("the purge", () -> admin.get(path).status() == 404);
  }

  @Test
  void aPurgeThatAProxyRefusesIsCalledOffOrGoesOnWithoutBatches() {
    StoreModel.Held held = create().put("k");
    ScriptedStore.Script page =
        request -> {
          request.body();
          request.answer(405, "<html>Not allowed</html>");
        };
    store.play(model.except("(POST|DELETE) /" + bucket + ".*", page));

    assertThat(purge()).contains("status 405");
    admin.post(path + "/undelete", "").ok();
    assertThat(held.keys()).containsExactly("k");

    store.play(model.except("POST /" + bucket + ".*", page));
    assertThat(purge()).isEmpty();
    assertThat(model.buckets).doesNotContainKey(bucket);
  }

  @Test
  void aCreationThatTheStoreCanNeitherDoNorUndoBlocksNothing() {
    store.play(
        model.except(
            "(PUT|DELETE) /" + bucket + "/?",
            request -> {
              request.body();
              StoreModel.refuse(request, 501, "NotImplemented", "");
            }));
    assertThat(send("PUT", "")).startsWith("50");

    String other = admin.newBucket();
    assertThat(model.buckets).doesNotContainKey(bucket).containsKey(other);
  }

  @Test
  void aPurgeIsNotCalledOffUnlessItIsHeldUpAndEveryDeleteIsAnswered() {
    create().put("k");
    AtomicReference<String> early = new AtomicReference<>();
    store.play(
        request -> {
          if (request.line().contains("uploads")) {
            early.set(admin.post(path + "/undelete", "").problem());
          }
          RawAnswer answer = model.perform(request);
          if (!request.line().startsWith("POST")) {
            request.answer(answer.status(), answer.body());
          }
        });

    assertThat(purge()).contains("did not answer");
    assertThat(early.get()).startsWith("409").contains("only if its store blocks the purge");
    assertThat(admin.post(path + "/undelete", "").problem())
        .startsWith("409")
        .contains("has not answered the last delete");

    store.play(model);
    assertThat(purge()).isEmpty();
  }
}
