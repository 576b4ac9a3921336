package dev.rolegate.gateway.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.support.files.PrivateFiles;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.TextFiles;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@code rolegate login} leaves for later commands: a session, and where it works.
 *
 * @param url the admin port
 * @param ca the certificates to trust; null for the JVM's
 */
public record LoginFile(
    String url,
    String account,
    Credentials credentials,
    Instant expiresAt,
    String endpointUrl,
    String region,
    @Nullable Path ca) {
  public static Path path() {
    return variable("XDG_CONFIG_HOME")
        .orElseGet(() -> home().resolve(".config"))
        .resolve("rolegate/login.json")
        .toAbsolutePath();
  }

  public static Path home() {
    return variable("HOME").orElseGet(() -> Path.of(System.getProperty("user.home")));
  }

  public static Optional<Path> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isBlank()).map(Path::of);
  }

  /** Empty if nobody is logged in. */
  public static Optional<LoginFile> read() {
    if (!Files.exists(path())) {
      return Optional.empty();
    }
    try {
      return Optional.of(of(JsonTrees.read(TextFiles.read(path()).getBytes(UTF_8))));
    } catch (IOException | DateTimeException | NoSuchElementException e) {
      throw new Problem(
          Problem.Type.UNAUTHENTICATED,
          path() + " is damaged: run `rolegate login URL` or `rolegate logout`");
    }
  }

  /** From the file's JSON, whose fields are those of the gateway's answer and a few more. */
  public static LoginFile of(JsonNode json) {
    Function<String, String> text =
        name -> Optional.ofNullable(json.path(name).textValue()).orElseThrow();
    return new LoginFile(
        text.apply("url"),
        text.apply("account"),
        new Credentials(
            text.apply("access_key_id"),
            new Secret(text.apply("secret_access_key")),
            new Secret(text.apply("session_token"))),
        Instant.parse(text.apply("expires_at")),
        text.apply("endpoint_url"),
        text.apply("region"),
        json.hasNonNull("ca_bundle") ? Path.of(text.apply("ca_bundle")) : null);
  }

  public void write() {
    try {
      PrivateFiles.createFolder(requireNonNull(path().getParent()));
    } catch (IOException e) {
      throw new Problem(
          Problem.Type.FAILED, "cannot write " + path() + ": " + FailureMessages.of(e));
    }
    PrivateFiles.write(
        path(),
        JsonTrees.write(
                JsonTrees.object(
                    "url",
                    url,
                    "account",
                    account,
                    "access_key_id",
                    credentials.accessKeyId(),
                    "secret_access_key",
                    credentials.secret().reveal(),
                    "session_token",
                    requireNonNull(credentials.sessionToken()).reveal(),
                    "expires_at",
                    expiresAt,
                    "endpoint_url",
                    endpointUrl,
                    "region",
                    region,
                    "ca_bundle",
                    ca),
                true)
            + "\n");
  }

  /** An expired login is an error, so that no command quietly acts as someone else. */
  public LoginFile requireCurrent() {
    if (!Instant.now().isBefore(expiresAt)) {
      throw new Problem(
          Problem.Type.UNAUTHENTICATED,
          "your login as "
              + account
              + " has expired: run `rolegate login`, or `rolegate logout` to use a key instead");
    }
    return this;
  }

  public AdminClient client() {
    return new AdminClient(url, credentials, "`rolegate login`: run that again", ca);
  }
}
