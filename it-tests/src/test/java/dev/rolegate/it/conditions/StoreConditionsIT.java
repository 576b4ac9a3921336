package dev.rolegate.it.conditions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.ConditionalStore;
import dev.rolegate.it.support.ConditionalStore.Habit;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import dev.rolegate.it.support.Unchecked;
import dev.rolegate.it.support.Wire;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the gateway does for stores that honour, ignore or refuse conditions. */
class StoreConditionsIT {
  private static final String PATH = "/bucket/k";

  private final ScriptedStore store = new ScriptedStore().withoutLocks();
  private final Gateway gateway = store.front(Gateway.builder());

  @AfterEach
  void stop() throws IOException {
    gateway.close();
    store.close();
  }

  private ConditionalStore play(Habit habit) {
    ConditionalStore model = new ConditionalStore(habit);
    store.play(model);
    return model;
  }

  private RawRequest create(String path, String content) {
    return gateway.raw("PUT", path).header("If-None-Match", "*").body(content);
  }

  private List<String> lines() {
    return store.requests().stream().map(ScriptedStore.Request::line).toList();
  }

  @ParameterizedTest
  @CsvSource({"HONOURS, true", "IGNORES, true", "REFUSES, true", "REFUSES, false"})
  void oneWriterWinsAndTheProbeLeavesNothing(Habit habit, boolean mayCreateBuckets) {
    ConditionalStore model = play(habit);
    model.mayCreateBuckets = mayCreateBuckets;

    Write.assertOneWins(List.of(gateway), PATH, "If-None-Match", "*");
    Write.assertOneWins(
        List.of(gateway),
        PATH,
        "If-Match",
        ConditionalStore.etagOf(model.objects.get(PATH)).replace("\"", ""));

    assertThat(model.buckets).containsExactly("bucket");
    assertThat(model.objects.keySet()).allMatch(path -> path.startsWith(PATH));
  }

  @Test
  void aStoreThatHonoursAllIsSentTheConditionAndNothingElse() {
    ConditionalStore model = play(Habit.HONOURS);
    create(PATH, "one").send().ok();
    store.play(model);

    assertThat(create(PATH, "two").send().status()).isEqualTo(412);
    assertThat(lines()).containsExactly("PUT " + PATH);

    store.play(model);
    gateway.raw("PUT", PATH).header("If-None-Match", "\"other\"").body("three").send().ok();
    assertThat(lines()).containsExactly("HEAD " + PATH, "PUT " + PATH);
    assertThat(store.requests().get(1).headers())
        .containsEntry("if-match", ConditionalStore.etagOf("one"))
        .doesNotContainKey("if-none-match");

    store.play(model);
    gateway
        .raw("PUT", "/bucket/copy")
        .header("x-amz-copy-source", PATH)
        .header("x-amz-copy-source-if-none-match", "\"other\"")
        .header("If-None-Match", "*")
        .send()
        .ok();
    assertThat(store.requests().get(1).headers())
        .containsEntry("x-amz-copy-source-if-match", ConditionalStore.etagOf("three"))
        .containsEntry("if-none-match", "*");
  }

  @Test
  void anUnconditionalWritePaysNothing() {
    play(Habit.IGNORES);

    gateway.raw("PUT", PATH).body("x").send().ok();
    gateway.raw("DELETE", PATH).send().ok();

    assertThat(lines()).containsExactly("PUT " + PATH, "DELETE " + PATH);
  }

  @Test
  void aFaultDuringTheProbeIsNotRemembered() {
    ConditionalStore model = new ConditionalStore(Habit.HONOURS);
    store.play(
        request -> {
          if (request.line().contains("rolegate-probe")
              && request.headers().containsKey("if-match")) {
            request.body();
            StoreModel.refuse(request, 503, "SlowDown", "");
          } else {
            model.serve(request);
          }
        });
    create(PATH, "one").send().ok();
    assertThat(create(PATH, "two").send().status()).isEqualTo(412);
    assertThat(gateway.log()).contains("Cannot find out which conditions");

    store.play(model);
    create("/bucket/other", "x").send().ok();
    store.play(model);
    create("/bucket/third", "x").send().ok();

    assertThat(lines()).containsExactly("PUT /bucket/third");
    assertThat(model.buckets).containsExactly("bucket");
  }

  /** Ceph RGW honours a condition in a new bucket, and ignores it in one with versioning. */
  @Test
  void aBucketWhoseVersioningIsNotShownIsNotTakenForAPlainOne() {
    ConditionalStore versioned = new ConditionalStore(Habit.IGNORES);
    ConditionalStore plain = new ConditionalStore(Habit.HONOURS);
    store.play(
        request -> {
          if (request.line().matches("GET /bucket\\?.*versioning.*")) {
            StoreModel.refuse(request, 403, "AccessDenied", "");
          } else {
            (request.line().contains(" /bucket") ? versioned : plain).serve(request);
          }
        });

    create(PATH, "one").send().ok();

    assertThat(create(PATH, "two").send().status()).isEqualTo(412);
    assertThat(versioned.objects).containsEntry(PATH, "one");
  }

  /** MinIO ignores the conditions of copies, and locks a key while a conditional upload arrives. */
  @Test
  void aStoreThatLocksDuringAnUploadIsNeverAskedAboutTheKeyMeanwhile() {
    ConditionalStore model = new ConditionalStore(Habit.HONOURS);
    Set<String> locked = ConcurrentHashMap.newKeySet();
    store.play(
        request -> {
          String path = request.line().replaceFirst("\\S+ ", "");
          Map<String, String> headers = new HashMap<>(request.headers());
          if (path.contains("versioning")) {
            request.body();
            request.answer(501, "", "Server: MinIO");
          } else if (locked.contains(path)) {
            StoreModel.refuse(request, 503, "RequestTimeout", "");
          } else if (headers.containsKey("x-amz-copy-source")) {
            headers.keySet().removeIf(name -> name.contains("if-"));
            model.serve(new ScriptedStore.Request(request.line(), headers, request.wire()));
          } else if (path.startsWith("/bucket/") && headers.containsKey("if-none-match")) {
            locked.add(path);
            model.objects.putIfAbsent(path, request.body());
            locked.remove(path);
            request.answer(200, "", "ETag: " + ConditionalStore.etagOf(model.objects.get(path)));
          } else {
            model.serve(request);
          }
        });
    String large = "x".repeat(8 << 20);

    create("/bucket/small", "x").send().ok();
    create(PATH, large).send().ok();
    gateway
        .raw("PUT", "/bucket/copy")
        .header("x-amz-copy-source", PATH)
        .header("x-amz-copy-source-if-match", ConditionalStore.etagOf(large))
        .header("If-None-Match", "*")
        .send()
        .ok();

    assertThat(create(PATH, large + "y").send().status()).isEqualTo(412);
    assertThat(large.equals(model.objects.get(PATH))).isTrue();
    assertThat(large.equals(model.objects.get("/bucket/copy"))).isTrue();
    assertThat(store.requests())
        .filteredOn(request -> request.headers().containsKey("if-none-match"))
        .map(ScriptedStore.Request::line)
        .contains("PUT /bucket/small", "PUT /bucket/copy");
  }

  @Test
  void aStoreThatCopiesNoPartOfASmallObjectIsProbedOnce() {
    ConditionalStore model = new ConditionalStore(Habit.IGNORES);
    ScriptedStore.Script garage =
        request -> {
          if (request.line().contains("partNumber")
              && request.headers().containsKey("x-amz-copy-source")) {
            StoreModel.refuse(
                request, 400, "InvalidRequest", "Bad request: Source object is too small");
          } else {
            model.serve(request);
          }
        };
    store.play(garage);
    create("/bucket/other", "x").send().ok();
    store.play(garage);

    create(PATH, "x").send().ok();

    assertThat(lines()).containsExactly("HEAD " + PATH, "PUT " + PATH);
  }

  /** The store goes on with a write whose client has left, or whose connection broke. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWriteThatMayStillLandKeepsItsLock(boolean clientLeaves) {
    ConditionalStore model = play(Habit.IGNORES);
    CompletableFuture<Void> arrived = new CompletableFuture<>();
    CompletableFuture<Void> land = new CompletableFuture<>();
    store.play(
        request -> {
          if (!request.line().equals("PUT " + PATH) || arrived.isDone()) {
            model.serve(request);
            return;
          }
          String content = request.body();
          if (!clientLeaves) {
            request.wire().close();
          }
          arrived.complete(null);
          land.join();
          model.objects.put(PATH, content);
          request.answer(200, "");
        });
    try (Wire wire = new Wire(gateway.url())) {
      RawRequest first = create(PATH, "first");
      wire.write(first.head());
      wire.write(first.wireBody());
      arrived.join();
    }
    Unchecked.await("the first request's end", () -> gateway.metric("requests_in_progress") == 0);

    CompletableFuture<RawAnswer> second =
        CompletableFuture.supplyAsync(() -> create(PATH, "second").send());
    Unchecked.await(
        "the second request", () -> second.isDone() || gateway.metric("requests_in_progress") == 1);
    create("/bucket/other", "x").send().ok();
    land.complete(null);

    assertThat(second.join().outcome()).isEqualTo("412 PreconditionFailed");
    assertThat(model.objects).containsEntry(PATH, "first");
  }

  @Test
  void aStoreThatIgnoresIfMatchOnAMissingKeyDoesNotCreateIt() {
    ConditionalStore model = new ConditionalStore(Habit.HONOURS);
    store.play(
        request -> {
          Map<String, String> headers = new HashMap<>(request.headers());
          if (!model.objects.containsKey(request.line().split("[ ?]", -1)[1])) {
            headers.remove("if-match");
          }
          model.serve(new ScriptedStore.Request(request.line(), headers, request.wire()));
        });

    assertThat(gateway.raw("PUT", PATH).header("If-Match", "\"gone\"").body("x").send().outcome())
        .isEqualTo("404 NoSuchKey");
    assertThat(model.objects).doesNotContainKey(PATH);
  }

  /** If each kept the lock as after a lost response, the last write would time out behind them. */
  @Test
  void writersThatLeaveWhileTheyWaitWriteNothingAndHoldNobodyUp() {
    ConditionalStore model = new ConditionalStore(Habit.IGNORES);
    CompletableFuture<Void> arrived = new CompletableFuture<>();
    CompletableFuture<Void> refuse = new CompletableFuture<>();
    store.play(
        request -> {
          if (request.line().equals("PUT " + PATH) && arrived.complete(null)) {
            request.body();
            refuse.join();
            StoreModel.refuse(request, 400, "InvalidArgument", "");
          } else {
            model.serve(request);
          }
        });
    CompletableFuture<RawAnswer> first =
        CompletableFuture.supplyAsync(() -> create(PATH, "first").send());
    arrived.join();
    for (int i = 0; i < 5; i++) {
      try (Wire wire = new Wire(gateway.url())) {
        RawRequest impatient = create(PATH, "impatient");
        wire.write(impatient.head());
        wire.write(impatient.wireBody());
        Unchecked.await("the waiting write", () -> gateway.metric("requests_in_progress") == 2);
      }
      Unchecked.await("its client's end", () -> gateway.metric("requests_in_progress") == 1);
    }
    refuse.complete(null);

    assertThat(first.join().status()).isEqualTo(400);
    create(PATH, "last").send().ok();
    assertThat(model.objects).containsEntry(PATH, "last");
  }

  @Test
  void aConditionalWriteIsNeverSentTwice() {
    ConditionalStore model = play(Habit.HONOURS);
    create("/bucket/other", "x").send().ok();
    try (Wire wire = new Wire(gateway.url())) {
      gateway.raw("GET", "/bucket/other").sendOn(wire).ok();
      store.play(request -> request.wire().close());

      assertThat(create(PATH, "x").sendOn(wire).outcome()).isEqualTo("503 ServiceUnavailable");
    }
    assertThat(lines()).containsExactly("PUT " + PATH);
    assertThat(model.objects).doesNotContainKey(PATH);
  }
}
