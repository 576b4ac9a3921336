package dev.rolegate.gateway.config;

import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The stores, by name. Only the operator's configuration names them.
 *
 * @param embedded how the embedded store is sent checksums; null if it is not among them
 */
public record Backends(
    Map<String, Backend> external, @Nullable ChecksumMode embedded, String defaultName) {
  public static final String EMBEDDED = "embedded";

  static Backends from(Sources sources) {
    Map<String, Backend> external =
        new TreeMap<>(sources.stores().map(StoresSection::external).orElse(Map.of()));
    ChecksumMode checksums =
        sources.get(Setting.BACKEND_CHECKSUMS, Backends::checksums).orElse(ChecksumMode.AUTO);
    Backend shortForm =
        sources
            .get(Setting.BACKEND, Settings::url)
            .map(url -> shortForm(url, checksums, sources))
            .orElse(null);
    if (shortForm != null && external.put(Location.DEFAULT_STORE, shortForm) != null) {
      throw Problem.invalid(
          "--backend is the store named default, which the configuration file names too");
    }
    boolean embedded =
        external.isEmpty() || sources.stores().filter(StoresSection::namesEmbedded).isPresent();
    List<String> names = namesOf(external, embedded);
    String defaultName =
        sources
            .get(Setting.DEFAULT_STORE, Settings.oneOf(names.toArray(String[]::new)))
            .map(name -> name.toLowerCase(Locale.ROOT))
            .orElse(names.size() == 1 ? names.get(0) : Location.DEFAULT_STORE);
    if (!names.contains(defaultName)) {
      throw Problem.invalid(
          "there are several stores: set default_store to the store for new buckets, one of "
              + String.join(", ", names));
    }
    return new Backends(external, embedded ? checksums : null, defaultName);
  }

  public List<String> names() {
    return namesOf(external, embedded != null);
  }

  static ChecksumMode checksums(String text) {
    return ChecksumMode.valueOf(Settings.oneOf("auto", "on", "off").apply(text));
  }

  static boolean isAwsChain(String text) {
    return Settings.oneOf("static", "aws").apply(text).equals("AWS");
  }

  private static List<String> namesOf(Map<String, Backend> external, boolean embedded) {
    return Stream.concat(external.keySet().stream(), Stream.of(EMBEDDED).filter(name -> embedded))
        .sorted()
        .toList();
  }

  private static Backend shortForm(URI endpoint, ChecksumMode checksums, Sources sources) {
    String region =
        sources.get(Setting.BACKEND_REGION, Settings::region).orElse(Settings.DEFAULT_REGION);
    Path ca = sources.path(Setting.BACKEND_CA).orElse(null);
    if (ca != null && !endpoint.getScheme().equals("https")) {
      throw Problem.invalid("--backend-ca needs a --backend that starts with https://");
    }
    if (sources.get(Setting.BACKEND_CREDENTIALS, Backends::isAwsChain).orElse(false)) {
      return new Backend(endpoint, region, null, ca, checksums);
    }
    Optional<Secret> accessKey =
        sources.secret(Setting.BACKEND_ACCESS_KEY).filter(key -> !key.reveal().isEmpty());
    Optional<Secret> secretKey =
        sources.secret(Setting.BACKEND_SECRET_KEY).filter(key -> !key.reveal().isEmpty());
    if (accessKey.isEmpty() || secretKey.isEmpty()) {
      throw Problem.invalid(
          "--backend needs the store's key: set ROLEGATE_BACKEND_ACCESS_KEY and"
              + " ROLEGATE_BACKEND_SECRET_KEY, or pass --backend-credentials aws");
    }
    return new Backend(
        endpoint,
        region,
        new Credentials(accessKey.get().reveal(), secretKey.get()),
        ca,
        checksums);
  }
}
