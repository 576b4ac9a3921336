package dev.rolegate.gateway.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @TempDir Path folder;

  private Settings settings(Map<Setting, String> flags, Map<String, String> variables, String file)
      throws IOException {
    return Settings.from(
        new Sources(flags, variables, Files.writeString(folder.resolve("config.yaml"), file)));
  }

  @Test
  void theDefaultsAreLoopbackAndTheUsersDataFolder() throws IOException {
    Settings settings = settings(Map.of(), Map.of("HOME", "/home/u"), "");

    assertThat(settings.listen() + " " + settings.adminListen())
        .isEqualTo("127.0.0.1:9000 127.0.0.1:9001");
    assertThat(settings.storage().dataDir()).isEqualTo(Path.of("/home/u/.local/share/rolegate"));
    assertThat(settings.backends().names()).containsOnly("embedded");
    assertThat(settings(Map.of(), Map.of("XDG_DATA_HOME", "/x"), "").storage().dataDir())
        .isEqualTo(Path.of("/x/rolegate"));
  }

  @Test
  void aFlagBeatsAVariableAndAVariableTheFile() throws IOException {
    Settings settings =
        settings(
            Map.of(Setting.LISTEN, "[::1]:1"),
            Map.of("ROLEGATE_LISTEN", "2", "ROLEGATE_ADMIN_LISTEN", ":3"),
            "listen: 4\nadmin-listen: 5\ndata_dir: state\nbackend_checksums: off");

    assertThat(settings.listen() + " " + settings.adminListen()).isEqualTo("[::1]:1 0.0.0.0:3");
    assertThat(settings.storage().dataDir()).isEqualTo(folder.resolve("state"));
    assertThat(settings.backends().embedded()).isEqualTo(ChecksumMode.OFF);
  }

  @Test
  void aSecretComesFromAFileAndIsNeverPrinted() throws IOException {
    Files.writeString(folder.resolve("secret"), "hunter2\r\n");

    Settings settings =
        settings(
            Map.of(),
            Map.of("ROLEGATE_BACKEND_ACCESS_KEY", "007"),
            "backend: HTTPS://store:443/\nbackend_secret_key_file: secret");

    assertThat(settings.backends().external().get("default"))
        .isEqualTo(
            new Backend(
                URI.create("https://store"),
                "us-east-1",
                new Credentials("007", new Secret("hunter2")),
                null,
                ChecksumMode.AUTO));
    assertThat(settings.toString()).doesNotContain("hunter2");
  }

  @Test
  void storesAreNamedInTheFileBesideTheShortForm() throws IOException {
    Files.writeString(folder.resolve("secret"), "hunter2\n");
    String stores =
        "stores: {new: {url: 'http://new:1', region: eu, access_key_env: K, secret-key-file:"
            + " secret, checksums: off}, embedded: }";
    Backends backends =
        settings(
                Map.of(Setting.BACKEND, "http://old", Setting.BACKEND_CREDENTIALS, "aws"),
                Map.of("K", "007"),
                stores)
            .backends();
    assertThat(backends.names()).containsExactly("default", "embedded", "new");
    assertThat(backends.defaultName()).isEqualTo("default");
    assertThat(backends.external().get("new"))
        .isEqualTo(
            new Backend(
                URI.create("http://new:1"),
                "eu",
                new Credentials("007", new Secret("hunter2")),
                null,
                ChecksumMode.OFF));
    assertThatThrownBy(() -> settings(Map.of(), Map.of("K", "007"), stores))
        .hasMessageContaining("set default_store");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lisen: 1|:1: unknown setting \"lisen\"; did you mean listen?",
        "listen: localhost|:1: listen must be HOST:PORT",
        "backend: http://key:hunter2@store|:1: backend must be http://HOST[:PORT]",
        "backend: store:9000|:1: backend must be http://HOST[:PORT]",
        "domain: https://s3.example.com|:1: domain must be a host name",
        "trusted_proxies: [10.0.0.0/33]|:1: trusted_proxies must be IP addresses",
        "trusted_proxies: proxy.example|:1: trusted_proxies must be IP addresses",
        "sigv4_only: maybe|:1: sigv4_only must be one of",
        "sigv4_only: loud|:1: sigv4_only must be one of",
        "database: postgres://u:hunter2@db/x|:1: database must be jdbc:postgresql://HOST",
        "stores: {a: {url: http://a, secret_key: hunter2}}|:1: the store a needs its key",
        "stores: {a: {url: http://u:hunter2@a}}|:1: url must be http://HOST[:PORT]",
        "stores: {a: {ulr: http://a}}|:1: unknown key \"ulr\"; did you mean url?",
        "stores: {A/b: {}}|:1: a store's name has",
        "stores: {a: {url: http://a, access_key_env: UNSET}}|:1: the variable UNSET is not set",
        "{default_store: b, stores: {embedded: {}}}|:1: default_store must be one of embedded",
        "identity_providers: {a: {issuer: https://a, client_id: c, client_secret: hunter2,"
            + " client_secret_env: UNSET}}|:1: the variable UNSET is not set",
        "identity_providers: {a: {issuer: https://a, client_id: c, client_secret: \"\"}}|:1: give"
            + " exactly one of client_secret",
        "identity_providers: {a: {issuer: https://a, client_id: c, membership_lifetime: 0}}|:1:"
            + " membership_lifetime must be a duration",
        "identity_providers: {a: {issuer: https://a, client_id: c, redirect_uri:"
            + " https://b/back}}|:1: redirect_uri must be the console",
        "region: [a]|:1: \"region\" must be text"
      })
  void aBadSettingNamesItsPlaceAndTheFix(String file, String message) {
    assertThatThrownBy(() -> settings(Map.of(), Map.of(), file))
        .hasMessageContaining("config.yaml" + message)
        .hasMessageNotContaining("hunter2");
  }
}
