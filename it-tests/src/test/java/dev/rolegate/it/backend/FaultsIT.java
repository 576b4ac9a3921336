package dev.rolegate.it.backend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.Unchecked;
import dev.rolegate.it.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * After each fault: no partial object, no acknowledged change lost, no request wrongly allowed, and
 * nothing leaked.
 */
class FaultsIT {
  private static final Site SITE = Sites.all().get(Sites.all().size() - 1);
  private static final byte[] LARGE = Scratch.bytes(3 << 20);

  /** Sends the head and half of a large upload. */
  private static Wire halfOfAnUpload(Gateway gateway, String path) {
    Wire wire = new Wire(gateway.url());
    wire.write(gateway.raw("PUT", path).payloadHash("UNSIGNED-PAYLOAD").body(LARGE).head());
    wire.write(Arrays.copyOf(LARGE, LARGE.length / 2));
    return wire;
  }

  @Test
  void aStoreThatResetsInMidBodyNeverLooksLikeASuccess() throws IOException {
    try (ScriptedStore store = new ScriptedStore();
        Gateway gateway = store.front(Gateway.builder())) {
      store.play(
          request -> {
            if (request.line().startsWith("PUT")) {
              request.wire().in().readNBytes(100_000);
            } else {
              request
                  .wire()
                  .write(
                      "HTTP/1.1 200 OK\r\n"
                          + (request.line().endsWith("sized")
                              ? "Content-Length: 900000\r\n\r\n"
                              : "Transfer-Encoding: chunked\r\n\r\ndbba0\r\n"));
              request.wire().write(new byte[800_000]);
            }
            request.wire().reset();
          });
      for (int round = 0; round < 5; round++) {
        assertThat(gateway.raw("PUT", "/bucket/k").body(LARGE).send().outcome())
            .isEqualTo("503 ServiceUnavailable");
        for (String key : List.of("sized", "chunked")) {
          // The reset can overtake the head.
          Throwable cut =
              catchThrowable(
                  () ->
                      assertThat(gateway.raw("GET", "/bucket/" + key).send().status())
                          .isEqualTo(503));
          assertThat(cut == null || cut.getCause() instanceof IOException).as("%s", cut).isTrue();
        }
      }
      gateway.assertIdle();
      assertThat(gateway.metric("store_connections")).isZero();
      assertThat(gateway.metric("requests_total", "server_error")).isEqualTo(15);
    }
  }

  @Test
  void aStalledDownloadHoldsItsBufferOnlyUntilItsClientLeaves() throws IOException {
    try (ScriptedStore store = new ScriptedStore();
        Gateway gateway = store.front(Gateway.builder())) {
      store.play(ScriptedStore.Request::flood);
      try (Wire wire = new Wire(gateway.url())) {
        wire.write(gateway.raw("GET", "/bucket/k").head());
        Unchecked.await("a held buffer", () -> gateway.metric("memory_bytes", "buffers") > 0);
      }
      gateway.assertIdle();
      assertThat(gateway.metric("requests_total", "abandoned")).isEqualTo(1);
    }
  }

  @Test
  void aKilledStoreKeepsItsOldObjectAndIsUsedAgainOnceItIsBack() {
    Gateway.Builder storeAtItsPort =
        Gateway.builder().with("--listen", "127.0.0.1:" + Scratch.freePort());
    Gateway store = storeAtItsPort.start();
    try (Gateway gateway = Gateway.builder().backend(store.url(), store.adminKey()).start()) {
      String path = "/" + gateway.admin().newBucket() + "/k";
      gateway.raw("PUT", path).body("old").send().ok();
      try (Wire wire = halfOfAnUpload(gateway, path)) {
        Unchecked.await(
            "the upload to reach the store", () -> store.metric("requests_in_progress") == 1);
        store.kill();
        assertThat(wire.read("PUT").outcome()).isEqualTo("503 ServiceUnavailable");
      }
      Unchecked.await("it to be unready", () -> gateway.unsigned("/readyz").status() == 503);
      assertThat(gateway.raw("GET", path).key(null).send().outcome()).isEqualTo("403 AccessDenied");
      try (Gateway back = storeAtItsPort.start()) {
        assertThat(gateway.raw("GET", path).send().body())
            .isEqualTo("old")
            .isEqualTo(back.raw("GET", path).send().body());
        Unchecked.await("it to be ready", () -> gateway.unsigned("/readyz").status() == 200);
        gateway.assertIdle();
      }
    }
  }

  @Test
  void clientsThatVanishAndAKilledGatewayLeaveNoPartAndLoseNoChange() throws Exception {
    Gateway.Builder builder = Gateway.builder().backend(SITE.storeUrl(), SITE.storeKey());
    Gateway gateway = builder.start();
    String bucket = gateway.admin().newBucket();
    gateway.raw("PUT", "/" + bucket + "/old").body(LARGE).send().ok();
    for (String key : List.of("old", "new")) {
      halfOfAnUpload(gateway, "/" + bucket + "/" + key).reset();
      halfOfAnUpload(gateway, "/" + bucket + "/" + key).close();
      Wire download = new Wire(gateway.url());
      download.write(gateway.raw("GET", "/" + bucket + "/old").head());
      download.readHead();
      download.reset();
    }
    gateway.assertIdle();

    List<Wire> uploads =
        Stream.of("old", "new")
            .map(key -> halfOfAnUpload(gateway, "/" + bucket + "/" + key))
            .toList();
    List<Key> revoked = new CopyOnWriteArrayList<>();
    List<String> made = new CopyOnWriteArrayList<>();
    CompletableFuture<?> changes =
        CompletableFuture.supplyAsync(
            () ->
                Unchecked.atOnce(
                    4,
                    thread ->
                        catchThrowable(
                            () -> {
                              while (true) {
                                String name = Scratch.name();
                                gateway
                                    .admin()
                                    .apply(
                                        "{users: [%1$s], groups: {editors: {members: [user/%1$s]}}}"
                                            .formatted(name))
                                    .ok();
                                made.add(name);
                                Key key = gateway.admin().newKey("user/" + name);
                                gateway
                                    .admin()
                                    .call("DELETE", "/v1/access-keys/" + key.id(), "")
                                    .ok();
                                revoked.add(key);
                              }
                            })));
    Unchecked.await("some changes", () -> revoked.size() >= 12);
    gateway.kill();
    changes.get();
    uploads.forEach(Wire::close);

    try (Gateway again = builder.start()) {
      List<String> users = again.admin().list("/v1/users?limit=1000", "name");
      assertThat(users)
          .containsAll(made)
          .hasSameSizeAs(again.admin().list("/v1/memberships?group=editors&limit=1000", "id"));
      assertThat(again.admin().events("action=user.create"))
          .map(data -> data.at("/after/name").asText())
          .containsExactlyInAnyOrderElementsOf(users);
      assertThat(revoked)
          .allSatisfy(
              key ->
                  assertThat(again.raw("PUT", "/" + bucket + "/new").key(key).send().status())
                      .isEqualTo(403));
      assertThat(again.raw("GET", "/" + bucket).send().all("Key")).containsExactly("old");
      assertThat(SITE.stored(bucket, "old")).isEqualTo(LARGE);
    }
  }

  @Test
  void aFullDiskRefusesWritesAndLosesNothing() throws IOException {
    Path disk = Scratch.folder();
    String mount = "mount -t tmpfs -o size=16m disk " + disk;
    assumeTrue(
        Program.succeeds(
            "unshare",
            "-rm",
            "sh",
            "-c",
            mount + " && python3 -c \"import os; os.setxattr('" + disk + "', 'user.a', b'')\""),
        "no small disk with extended attributes can be mounted here");
    try (Gateway gateway =
        Gateway.builder()
            .dataDir(disk.resolve("data"))
            .with("--access-log", disk + "/access.log")
            .under("unshare", "-rm", "sh", "-c", mount + " && exec \"$@\"", "sh")
            .start()) {
      String path = "/" + gateway.admin().newBucket() + "/k";
      Key reader = gateway.admin().keyWith("viewer", "tenant");
      gateway.raw("PUT", path).body("old").send().ok();
      Path filler = gateway.seenFromInside(disk.resolve("filler"));
      assertThatThrownBy(() -> Files.write(filler, new byte[16 << 20]))
          .hasMessageContaining("No space");

      assertThat(gateway.raw("PUT", path).body(LARGE).send().status()).isBetween(500, 599);
      try (Wire wire = new Wire(gateway.url())) {
        wire.write(
            new String(
                    gateway.raw("PUT", path).payloadHash("UNSIGNED-PAYLOAD").length(null).head(),
                    ISO_8859_1)
                + "3\r\nnew\r\n0\r\n\r\n");
        assertThat(wire.read("PUT").outcome()).isEqualTo("503 ServiceUnavailable");
      }
      assertThat(
              gateway
                  .admin()
                  .apply(
                      "groups: {editors: {members: [%s]}}"
                          .formatted(
                              gateway.as(reader).get("/v1/whoami").ok().get("account").asText()))
                  .problem())
          .startsWith("503");
      RawAnswer refused = gateway.raw("PUT", path).key(reader).send();
      assertThat(refused.status()).isEqualTo(403);
      assertThat(gateway.raw("GET", path).key(reader).send().body()).isEqualTo("old");

      Files.delete(filler);
      gateway.admin().event("request_id=" + refused.headers().get("x-amz-request-id"));
      assertThat(gateway.admin().list("/v1/memberships?group=editors", "id")).isEmpty();
      gateway
          .raw("PUT", path)
          .key(gateway.admin().keyWith("editor", "tenant"))
          .body(LARGE)
          .send()
          .ok();
      gateway.assertIdle();
    }
  }
}
