package dev.rolegate.s3.http;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells virtual-hosted requests from path-style ones.
 *
 * @param domains in lower case; {@code BUCKET.DOMAIN} names a bucket
 * @param publicHost the host that clients sign when an ingress rewrites it, if any
 */
public record Addressing(List<String> domains, @Nullable String publicHost) {

  public Addressing {
    domains = domains.stream().sorted(Comparator.comparing(String::length).reversed()).toList();
  }

  /**
   * Reads a request's hosts.
   *
   * @param forwarded the host that a trusted proxy says the client used, if any
   */
  public Hosts of(String received, @Nullable String forwarded) {
    String used = requireNonNullElse(forwarded, received);
    String bucket = bucketOf(used);
    if (forwarded == null && publicHost == null) {
      return new Hosts(bucket, List.of(used));
    }
    // A signature for one bucket's host, or for none, must not pass for another's.
    return new Hosts(
        bucket,
        Stream.of(used, received, requireNonNullElse(publicHost, used))
            .filter(host -> bucketOf(host).equals(bucket))
            .distinct()
            .toList());
  }

  private String bucketOf(String host) {
    if (domains.isEmpty()) {
      return "";
    }
    String name = nameOf(host);
    if (domains.contains(name) || (publicHost != null && name.equals(nameOf(publicHost)))) {
      return "";
    }
    for (String domain : domains) {
      if (name.endsWith("." + domain)) {
        return name.substring(0, name.length() - domain.length() - 1);
      }
    }
    return "";
  }

  private static String nameOf(String host) {
    int colon = host.lastIndexOf(':');
    String name = (colon < 0 ? host : host.substring(0, colon)).toLowerCase(Locale.ROOT);
    return name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
  }
}
