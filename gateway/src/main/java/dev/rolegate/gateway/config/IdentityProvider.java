package dev.rolegate.gateway.config;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.support.text.DocumentValue;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An OpenID provider whose tokens the gateway can verify.
 *
 * @param jwksFile null if its keys come by discovery
 * @param ca the certificates to trust; null for the JVM's
 * @param client null unless it signs people in
 */
public record IdentityProvider(
    String name,
    String issuer,
    String audience,
    @Nullable Path jwksFile,
    @Nullable Path ca,
    @Nullable SignInClient client) {
  static final String SECTION = "identity_providers";

  private static final List<String> KEYS =
      Stream.concat(
              Stream.of("issuer", "audience", "client_id", "jwks_file", "ca"),
              SignInClient.KEYS.stream())
          .toList();

  /** A provider that signs no people in. */
  public IdentityProvider(
      String name, String issuer, String audience, @Nullable Path jwksFile, @Nullable Path ca) {
    this(name, issuer, audience, jwksFile, ca, null);
  }

  static List<IdentityProvider> allIn(ConfigSection section) {
    List<IdentityProvider> all = new ArrayList<>();
    section.forEach(
        "an identity provider",
        (name, entry) -> {
          IdentityProvider next = read(name, entry, section);
          if (all.stream()
              .anyMatch(
                  other ->
                      other.issuer.equals(next.issuer) && other.audience.equals(next.audience))) {
            throw entry.invalid("another identity provider has the same issuer and audience");
          }
          all.add(next);
        });
    return List.copyOf(all);
  }

  /** Whether keys may be fetched from that URL: over HTTPS, or else on this machine. */
  public static boolean isSafe(URI url) {
    String host = requireNonNullElse(url.getHost(), "").replaceAll("[\\[\\]]", "");
    boolean loopback =
        host.equals("localhost")
            || Network.literal(host).filter(InetAddress::isLoopbackAddress).isPresent();
    return !host.isEmpty()
        && url.getRawUserInfo() == null
        && ("https".equals(url.getScheme()) || ("http".equals(url.getScheme()) && loopback));
  }

  private static IdentityProvider read(String name, DocumentValue entry, ConfigSection section) {
    ConfigSection.allowOnly(entry, KEYS);
    List<String> audiences =
        Stream.of("audience", "client_id")
            .flatMap(key -> ConfigSection.read(entry, key, text -> text).stream())
            .filter(text -> !text.isEmpty())
            .distinct()
            .toList();
    if (audiences.size() != 1) {
      throw entry.invalid(
          "the identity provider "
              + name
              + " needs either an audience or a client_id: the aud of its tokens");
    }
    return new IdentityProvider(
        name,
        ConfigSection.read(entry, "issuer", IdentityProvider::issuer)
            .orElseThrow(() -> entry.invalid("the identity provider " + name + " needs an issuer")),
        audiences.get(0),
        ConfigSection.read(entry, "jwks_file", section.paths()).orElse(null),
        ConfigSection.read(entry, "ca", section.paths()).orElse(null),
        ConfigSection.read(entry, "client_id", text -> text)
            .filter(id -> !id.isEmpty())
            .map(id -> SignInClient.read(entry, section))
            .orElse(null));
  }

  private static String issuer(String text) {
    if (!text.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~:@+=-]*)?") || !isSafe(URI.create(text))) {
      throw new IllegalArgumentException(
          "must be the iss of the provider's tokens: an https:// URL without a query, or http:// on"
              + " loopback");
    }
    return text;
  }
}
