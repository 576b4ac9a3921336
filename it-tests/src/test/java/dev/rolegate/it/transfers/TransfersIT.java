package dev.rolegate.it.transfers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.replicas.Cluster;
import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Transfers between real stores. */
class TransfersIT {
  private static final byte[] LARGE = Scratch.bytes((33 << 20) + 7);
  private static ScriptedStore scripted;
  private static Gateway gateway;

  @BeforeAll
  static void start() {
    scripted = new ScriptedStore();
    gateway =
        Gateway.builder()
            .with("--config", Estate.config(Map.of("scripted", scripted.url())))
            .jvm(
                List.of(
                    "-Dio.netty.leakDetection.level=paranoid",
                    "-Dio.netty.leakDetection.targetRecords=0",
                    "-Xmx96m",
                    "-XX:MaxDirectMemorySize=48m",
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC"))
            .start();
  }

  @AfterAll
  static void stop() throws IOException {
    gateway.assertIdleButForClients();
    gateway.close();
    scripted.close();
  }

  @ParameterizedTest
  @CsvSource({"far,near", "near,far", "near,twin", "near,near"})
  void itCopiesBytesHeadersAndTags(String fromStore, String toStore) {
    Job job = Job.between(fromStore, toStore, gateway);
    boolean tagged =
        Estate.site(fromStore).has(Feature.TAGS) && Estate.site(toStore).has(Feature.TAGS);
    Map<String, byte[]> objects =
        Map.of("empty", new byte[0], "a b+é/50%.csv", Scratch.bytes(70_000), "large", LARGE);
    objects.forEach(
        (key, content) -> {
          RawRequest put =
              gateway
                  .raw("PUT", "/" + job.from() + "/in/" + RawRequest.encode(key))
                  .header("Content-Type", "text/csv")
                  .header("Cache-Control", "max-age=5")
                  .header("Content-Encoding", "gzip")
                  .header("x-amz-meta-by", "me")
                  .payloadHash("UNSIGNED-PAYLOAD");
          (tagged ? put.header("x-amz-tagging", "a=b%20c&d=e") : put).body(content).send().ok();
        });
    job.put(job.from(), "in2/beside", new byte[1]);
    Program.Result result =
        gateway.cli(
            "transfer",
            "create",
            job.name(),
            "--from",
            job.from() + "/in",
            "--to",
            job.to() + "/out/",
            "--account",
            "service-account/default/" + job.name(),
            "--watch");
    assertThat(result.ok()).contains("is done", "copied 3 (33.1 MiB), skipped 0");
    assertThat(result.err()).contains("[########################] 100%");
    assertThat(job.copiedKeys()).hasSize(3);
    assertThat(job.openUploads()).isEmpty();
    objects.forEach(
        (key, content) -> {
          String path = "/" + job.to() + "/out/" + RawRequest.encode(key);
          assertThat(Arrays.equals(Estate.site(toStore).stored(job.to(), "out/" + key), content))
              .as(key)
              .isTrue();
          assertThat(gateway.raw("HEAD", path).send().headers())
              .containsAllEntriesOf(
                  Map.of(
                      "content-type",
                      "text/csv",
                      "cache-control",
                      "max-age=5",
                      "content-encoding",
                      "gzip",
                      "x-amz-meta-by",
                      "me"));
          if (tagged) {
            assertThat(gateway.raw("GET", path + "?tagging").send().all("Value"))
                .containsExactlyInAnyOrder("b c", "e");
          }
        });
  }

  @Test
  void itOverwritesOnlyWhatIsOlderAndDeletesNothing() {
    Job job = Job.between("far", "near", gateway);
    Stream.of("older", "extra").forEach(key -> job.put(job.to(), key, new byte[1]));
    Unchecked.run(() -> Thread.sleep(1100));
    Stream.of("older", "newer", "fresh").forEach(key -> job.put(job.from(), key, new byte[2]));
    Unchecked.run(() -> Thread.sleep(1100));
    job.put(job.to(), "newer", new byte[1]);
    Supplier<List<Integer>> sizes =
        () ->
            Stream.of("extra", "fresh", "newer", "older")
                .map(key -> Estate.NEAR.stored(job.to(), key).length)
                .toList();
    job.create(", overwrite: never");
    job.await("done");
    assertThat(sizes.get()).containsExactly(1, 2, 1, 1);
    gateway.cli("audit", "mode", job.to(), "writes").ok();
    gateway
        .cli(
            "transfer",
            "update",
            job.name(),
            "--overwrite",
            "if-newer",
            "--repeat",
            "until-idle",
            "--idle-iterations",
            "2",
            "--interval",
            "1s")
        .ok();
    gateway.cli("transfer", "start", job.name(), "--watch").ok();
    assertThat(sizes.get()).containsExactly(1, 2, 1, 2);
    assertThat(gateway.admin().get(job.path() + "/iterations").ok().get("items"))
        .map(each -> each.at("/copied/objects").asInt())
        .containsExactly(0, 0, 1, 1);
    assertThat(gateway.cli("transfer", "iterations", job.name()).ok())
        .contains("3 not copied: the destination is not older");
    assertThat(gateway.admin().event("action=s3&resource=bucket/" + job.to()).get("via").asText())
        .isEqualTo("transfer/" + job.name());
    assertThat(gateway.admin().events("resource=transfer/" + job.name())).hasSize(3);
  }

  @Test
  void aVersionWrittenDuringTheCopyIsCopiedToo() {
    Job job = Job.between("near", "far", gateway);
    job.put(job.from(), "doc", Scratch.bytes(3_000_000));
    job.create(", bytes_per_second: 500000");
    Unchecked.await(
        "bytes on their way", () -> job.latest().path("bytes_in_progress").asLong() > 0);
    job.put(job.from(), "doc", "second".getBytes(UTF_8));
    job.await("done");
    assertThat(Estate.FAR.stored(job.to(), "doc")).asString(UTF_8).isEqualTo("second");
  }

  @Test
  void keysThatTwoStoresOrderDifferentlyAreUpdated() {
    Job job = Job.between("near", "far", gateway);
    List<String> keys = List.of("\uFF21", "\uD83D\uDE00");
    keys.forEach(key -> job.put(job.to(), key, new byte[1]));
    Unchecked.run(() -> Thread.sleep(1100));
    keys.forEach(key -> job.put(job.from(), key, new byte[2]));
    job.create("");
    job.await("done");
    assertThat(keys).allSatisfy(key -> assertThat(Estate.FAR.stored(job.to(), key)).hasSize(2));
  }

  @Test
  void aBorrowedAccountServesOnlyWhileTheBorrowerHoldsTheRights() {
    Job job = Job.between("near", "far", gateway);
    String eve = Scratch.name();
    gateway
        .admin()
        .apply(
            "{users: [%1$s], groups: {%1$s: {members: [user/%1$s], permits: [{role: editor, resource: project/default}]}}}"
                .formatted(eve))
        .ok();
    gateway
        .as(gateway.admin().newKey("user/" + eve))
        .post("/v1/transfers", job.order(", interval_seconds: 1"))
        .ok();
    Unchecked.await("an iteration", () -> !job.latest().isMissingNode());
    gateway
        .admin()
        .call(
            "DELETE",
            "/v1/permits/" + gateway.admin().list("/v1/permits?group=" + eve, "id").get(0),
            "")
        .ok();
    Estate.FAR.assertUnchanged(
        job.to(),
        () -> {
          job.put(job.from(), "later", new byte[1]);
          assertThat(job.await("failed").get("remark").asText())
              .contains("user/" + eve + " lacks storage.objects.list");
        });
    gateway.admin().post(job.path() + "/start", "").ok();
    Unchecked.await("the copy, now by an admin's will", () -> !job.copiedKeys().isEmpty());
    gateway.admin().call("DELETE", job.path(), "").ok();
  }

  @Test
  void aStopLeavesNoOpenUploadAndAStartGoesOn() {
    Job job = Job.between("far", "near", gateway);
    Stream.of("a", "z").forEach(key -> job.put(job.from(), key, new byte[1]));
    job.put(job.from(), "large", LARGE);
    job.create(", bytes_per_second: 1000000");
    job.awaitBytesInFlight();
    Unchecked.await("both small objects' count", () -> job.counts().get(0) == 2);
    assertThat(
            gateway
                .admin()
                .post("/v1/buckets/" + job.from() + "/swap", "{'bucket': '" + job.to() + "'}")
                .problem())
        .contains("stop it first");
    assertThat(gateway.cli("transfer", "stop", job.name()).ok()).contains("is stopped");
    assertThat(job.openUploads()).isEmpty();
    assertThat(job.copiedKeys()).containsExactly("a", "z");
    gateway.cli("transfer", "update", job.name(), "--bandwidth", "0").ok();
    gateway.cli("transfer", "start", job.name()).ok();
    job.await("done");
    assertThat(job.latest().get("number").asInt()).isEqualTo(1);
    assertThat(job.counts()).containsExactly(3, 0, 0);
    assertThat(
            gateway.cli("transfer", "list").ok() + gateway.cli("transfer", "show", job.name()).ok())
        .containsPattern(job.name() + " +done")
        .containsPattern("overwrite: +if-newer");
    gateway.cli("transfer", "delete", job.name()).ok();
    assertThat(job.copiedKeys()).containsExactly("a", "large", "z");
  }

  @Test
  void aRevokedPermitStopsItInMidObject() {
    Job job = Job.between("far", "near", gateway);
    job.put(job.from(), "large", LARGE);
    job.create(", bytes_per_second: 1000000, repeat: forever");
    job.awaitBytesInFlight();
    gateway
        .admin()
        .call(
            "DELETE",
            "/v1/permits/"
                + gateway.admin().list("/v1/permits?resource=bucket/" + job.from(), "id").get(0),
            "")
        .ok();
    assertThat(job.await("failed").get("remark").asText())
        .contains("lacks storage.objects.list on bucket/" + job.from());
    assertThat(
            gateway
                .admin()
                .event("outcome=refused&resource=bucket/" + job.from())
                .get("via")
                .asText())
        .isEqualTo("transfer/" + job.name());
    assertThat(job.openUploads()).isEmpty();
    assertThat(job.copiedKeys()).isEmpty();
    assertThat(gateway.admin().post(job.path() + "/start", "").problem())
        .contains("409 the transfer cannot run");
  }

  @Test
  void eachObjectIsDecidedAndOnlyThoseWhoMayListSeeItsKey() {
    Job job = Job.between("near", "far", gateway);
    Stream.of("hidden", "team/readable", "team/listed")
        .forEach(key -> job.put(job.from(), key, new byte[1]));
    gateway
        .admin()
        .call(
            "DELETE",
            "/v1/permits/"
                + gateway.admin().list("/v1/permits?resource=bucket/" + job.from(), "id").get(0),
            "")
        .ok();
    gateway
        .admin()
        .apply(
            "buckets: {%s: {policy: [{paths: [team/*], roles: [storage.object-lister], group: %2$s}, {paths: [team/r*, hidden], roles: [storage.object-viewer], group: %2$s}]}}"
                .formatted(job.from(), job.name()))
        .ok();
    job.create("");
    job.await("failed");
    assertThat(job.copiedKeys()).containsExactly("team/readable");
    assertThat(job.counts()).containsExactly(1, 0, 1);
    assertThat(job.latest().get("failures").toString())
        .contains("team/listed", "lacks storage.objects.download");
    assertThat(gateway.admin().event("outcome=refused&resource=bucket/" + job.from()).toString())
        .contains(
            "s3.CopyObject", "team/listed", "transfer/" + job.name(), "storage.objects.download");
    assertThat(
            gateway
                .as(gateway.admin().keyWith("auditor", "tenant"))
                .get(job.path() + "/iterations")
                .ok()
                .toString())
        .contains("lacks")
        .doesNotContain("team/");
  }

  @Test
  void nobodyGainsARightThroughOne() {
    String project = Scratch.name();
    Job job = new Job(gateway, project, Estate.bucketOn("far", gateway), project);
    gateway
        .admin()
        .apply(
            "{projects: [%1$s], service_accounts: [%1$s/strong], buckets: {%1$s: {project: %1$s}}, groups: {admins: {members: [service-account/%1$s/strong]}}}"
                .formatted(project))
        .ok();
    job.put(job.from(), "secret", new byte[1]);
    String order = job.order("").replace("default/" + project, project + "/strong");
    AdminApi local = gateway.as(gateway.admin().keyWith("admin", "project/" + project));
    AdminApi viewer = gateway.as(gateway.admin().keyWith("viewer", "tenant"));
    Estate.NEAR.assertUnchanged(
        project,
        () -> {
          assertThat(local.post("/v1/transfers", order).problem())
              .contains("403", "lacks storage.objects.list");
          assertThat(
                  gateway
                      .as(gateway.admin().keyWith("storage.editor", "tenant"))
                      .post("/v1/transfers", order)
                      .status())
              .isEqualTo(403);
          assertThat(
                  gateway
                      .admin()
                      .post(
                          "/v1/transfers",
                          order.replace("from: " + job.from(), "from: " + project + "/sub"))
                      .problem())
              .contains("overlap");
          gateway
              .admin()
              .post(
                  "/v1/transfers",
                  order.replace("from: " + job.from(), "from: " + job.from() + "/nothing"))
              .ok();
          job.await("done");
          assertThat(local.post(job.path() + "/start", "").problem())
              .contains("403", "lacks storage.objects.list");
          assertThat(
                  gateway
                      .cli(
                          local.key().variables(),
                          "transfer",
                          "update",
                          project,
                          "--from",
                          job.from())
                      .exit())
              .isEqualTo(3);
          assertThat(
                  Stream.of(
                          viewer.post(job.path() + "/stop", ""),
                          viewer.post(job.path() + "/start", ""),
                          viewer.call("DELETE", job.path(), ""))
                      .map(AdminApi.Answer::status))
              .containsOnly(403);
        });
    assertThat(viewer.list("/v1/transfers", "name")).contains(project);
    assertThat(local.list("/v1/transfers", "name")).containsExactly(project);
  }

  @Test
  void faultsAreRetriedAndKeysThatClimbOutAreRefused() {
    gateway.admin().post("/v1/adopt", "{'names': ['bucket'], 'store': 'scripted'}").ok();
    Job job = new Job(gateway, Scratch.name(), "bucket", Estate.bucketOn("near", gateway));
    gateway
        .admin()
        .apply(
            "{service_accounts: [default/%1$s], groups: {editors: {members: [service-account/default/%1$s]}}}"
                .formatted(job.name()))
        .ok();
    AtomicInteger tries = new AtomicInteger();
    scripted.play(
        request -> {
          if (request.line().contains("?")) {
            request.answer(
                200,
                Stream.of("../out", "flaky", "gone", "locked")
                    .map(key -> "<Contents><Key>" + key + "</Key><Size>4</Size></Contents>")
                    .collect(Collectors.joining("", "<ListBucketResult>", "</ListBucketResult>")));
          } else if (!request.line().endsWith("flaky")) {
            boolean gone = request.line().endsWith("gone");
            request.answer(
                gone ? 404 : 403,
                "<Error><Code>" + (gone ? "NoSuchKey" : "InvalidObjectState") + "</Code></Error>");
          } else if (tries.incrementAndGet() == 1) {
            request.wire().write("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\ngo");
            request.wire().close();
          } else {
            request.answer(tries.get() == 2 ? 503 : 200, "good");
          }
        });
    job.create("");
    job.await("failed");
    assertThat(job.counts()).containsExactly(1, 1, 2);
    assertThat(job.latest().get("reasons").toString())
        .contains("deleted meanwhile", "the store scripted answered InvalidObjectState");
    assertThat(job.copiedKeys()).containsExactly("flaky");
    assertThat(Estate.NEAR.stored(job.to(), "flaky")).asString(UTF_8).isEqualTo("good");
  }

  @Test
  void anotherReplicaGoesOnAfterAKillInTheMiddle() {
    String config = Estate.config(Map.of());
    try (Postgres postgres = new Postgres();
        Cluster cluster = new Cluster(postgres, 2, builder -> builder.with("--config", config))) {
      Gateway leader = cluster.leader();
      Job first = Job.between("far", "near", leader);
      Path folder = Estate.FAR.gateway().dataDir().resolve("objects").resolve(first.from());
      Map<String, byte[]> objects = new TreeMap<>(Map.of("k0020-large", LARGE));
      IntStream.range(0, 1100).forEach(i -> objects.put("k%04d".formatted(i), Scratch.bytes(i)));
      objects.forEach(
          (key, content) -> Unchecked.run(() -> Files.write(folder.resolve(key), content)));
      first.create(", bytes_per_second: 1000000");
      first.awaitBytesInFlight();
      cluster.kill(leader);
      Job job = first.on(cluster.get(0));
      assertThat(job.openUploads()).hasSize(1);
      assertThat(job.copiedKeys()).doesNotContain("k0020-large");
      Program.rolegate(
              Map.of(
                  "ROLEGATE_URL",
                  job.gateway().adminUrl().toString(),
                  "AWS_ACCESS_KEY_ID",
                  job.gateway().adminKey().id(),
                  "AWS_SECRET_ACCESS_KEY",
                  job.gateway().adminKey().secret()),
              "transfer",
              "update",
              job.name(),
              "--bandwidth",
              "1G")
          .ok();
      job.await("done");
      Unchecked.await("the left upload's end", () -> job.openUploads().isEmpty());
      assertThat(job.counts()).containsExactly(objects.size(), 0, 0);
      assertThat(job.copiedKeys()).containsExactlyElementsOf(objects.keySet());
      assertThat(
              objects.keySet().parallelStream()
                  .filter(
                      key -> !Arrays.equals(Estate.NEAR.stored(job.to(), key), objects.get(key))))
          .isEmpty();
    }
  }
}
