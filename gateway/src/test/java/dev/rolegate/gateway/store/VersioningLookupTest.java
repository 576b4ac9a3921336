package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.gateway.config.Backend;
import dev.rolegate.gateway.config.ChecksumMode;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class VersioningLookupTest {
  @Test
  void aStoreThatHangsIsAskedOnceAndThenLeftAlone() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      URI url = URI.create("http://127.0.0.1:" + silent.getLocalPort());
      Backend backend =
          new Backend(
              url,
              "us-east-1",
              new Credentials("key", new Secret("secret")),
              null,
              ChecksumMode.OFF);
      try (StoreBuckets buckets =
              new StoreBuckets(
                  new StoreEndpoint("silent", url, backend.region(), StoreKey.of(backend), null),
                  Duration.ofHours(1));
          VersioningLookup lookup = new VersioningLookup(buckets)) {
        assertThat(List.of(lookup.of("first"), lookup.of("second"))).allMatch(Optional::isEmpty);
        try (Socket call = silent.accept()) {
          assertThat(new String(call.getInputStream().readNBytes(10), UTF_8))
              .isEqualTo("GET /first");
          silent.setSoTimeout(100);
          assertThatThrownBy(silent::accept).isInstanceOf(SocketTimeoutException.class);
        }
      }
    }
  }
}
