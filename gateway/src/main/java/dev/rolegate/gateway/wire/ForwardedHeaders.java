package dev.rolegate.gateway.wire;

import dev.rolegate.gateway.config.Network;
import dev.rolegate.s3.http.Headers;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code X-Forwarded-*} headers of a request from a trusted proxy. They are ignored from any
 * other peer.
 *
 * @param host null if the headers name none; the same holds for {@code scheme}
 * @param client the last address in the chain that is not a trusted proxy
 */
public record ForwardedHeaders(@Nullable String host, @Nullable String scheme, InetAddress client) {

  public static ForwardedHeaders of(Headers headers, InetAddress peer, List<Network> proxies) {
    if (!isAmong(proxies, peer)) {
      return new ForwardedHeaders(null, null, peer);
    }
    // Each proxy appends its peer's address. Anything before the last untrusted address could be
    // forged.
    InetAddress client = peer;
    List<String> hops = values(headers, "x-forwarded-for");
    for (int i = hops.size() - 1; i >= 0 && isAmong(proxies, client); i--) {
      Optional<InetAddress> hop = Network.literal(hops.get(i));
      if (hop.isEmpty()) {
        break;
      }
      client = hop.get();
    }
    return new ForwardedHeaders(
        first(headers, "x-forwarded-host", "[\\w.:\\[\\]-]{1,300}"),
        first(headers, "x-forwarded-proto", "https?"),
        client);
  }

  private static boolean isAmong(List<Network> proxies, InetAddress address) {
    for (Network network : proxies) {
      if (network.holds(address)) {
        return true;
      }
    }
    return false;
  }

  private static @Nullable String first(Headers headers, String name, String form) {
    return values(headers, name).stream()
        .findFirst()
        .filter(value -> value.matches(form))
        .orElse(null);
  }

  private static List<String> values(Headers headers, String name) {
    String value = headers.get(name);
    return value == null ? List.of() : Stream.of(value.split(",", -1)).map(String::trim).toList();
  }
}
