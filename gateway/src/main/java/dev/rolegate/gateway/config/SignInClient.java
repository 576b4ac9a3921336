package dev.rolegate.gateway.config;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.Durations;
import dev.rolegate.s3.signature.Secret;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a provider signs people in. The client's id is the provider's audience.
 *
 * @param secret null for a public client
 * @param membershipLifetime how long mapped memberships last after a sign-in
 * @param redirectUri null to use the address at which the person opened the console
 */
public record SignInClient(
    @Nullable Secret secret,
    String tenant,
    String nameClaim,
    String groupsClaim,
    List<String> scopes,
    Duration membershipLifetime,
    boolean trustsUnverifiedEmail,
    @Nullable URI redirectUri) {
  /** Where a provider sends people back to, on the admin port. */
  public static final String CALLBACK_PATH = "/console/callback";

  private static final List<String> SECRET_KEYS =
      List.of("client_secret", "client_secret_env", "client_secret_file");
  static final List<String> KEYS =
      Stream.concat(
              SECRET_KEYS.stream(),
              Stream.of(
                  "tenant",
                  "name_claim",
                  "groups_claim",
                  "scopes",
                  "membership_lifetime",
                  "trust_unverified_email",
                  "redirect_uri"))
          .toList();

  static SignInClient read(DocumentValue entry, ConfigSection section) {
    Optional<String> secret = section.secret(entry, "client_secret");
    if (secret.isEmpty()
        && SECRET_KEYS.stream()
            .anyMatch(key -> ConfigSection.read(entry, key, text -> text).isPresent())) {
      throw entry.invalid(
          "give exactly one of client_secret, client_secret_env and client_secret_file, and not an"
              + " empty secret");
    }
    return new SignInClient(
        secret.map(Secret::new).orElse(null),
        ConfigSection.read(entry, "tenant", SignInClient::notEmpty).orElse(Tenant.FIRST),
        ConfigSection.read(entry, "name_claim", SignInClient::notEmpty).orElse("email"),
        ConfigSection.read(entry, "groups_claim", SignInClient::notEmpty).orElse("groups"),
        ConfigSection.read(entry, "scopes", SignInClient::scopes)
            .orElse(List.of("openid", "email", "profile")),
        ConfigSection.read(entry, "membership_lifetime", SignInClient::lifetime)
            .orElse(Duration.ofDays(7)),
        ConfigSection.read(entry, "trust_unverified_email", Settings.oneOf("true", "false"))
            .map(Boolean::valueOf)
            .orElse(false),
        ConfigSection.read(entry, "redirect_uri", SignInClient::callback).orElse(null));
  }

  private static String notEmpty(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("cannot be empty");
    }
    return text;
  }

  private static List<String> scopes(String text) {
    if (!text.matches("[!#-+\\--\\[\\]-~ ]+")) {
      throw new IllegalArgumentException(
          "must be words between spaces, such as \"openid email groups\"");
    }
    return Stream.of(("openid " + text).split(" +")).distinct().toList();
  }

  private static Duration lifetime(String text) {
    return Durations.parse(text)
        .filter(span -> !span.isZero())
        .orElseThrow(() -> new IllegalArgumentException("must be a duration such as 12h or 7d"));
  }

  private static URI callback(String text) {
    if (!text.endsWith(CALLBACK_PATH)) {
      throw new IllegalArgumentException(
          "must be the console's address with the path " + CALLBACK_PATH);
    }
    return URI.create(
        Settings.url(text.substring(0, text.length() - CALLBACK_PATH.length())) + CALLBACK_PATH);
  }
}
