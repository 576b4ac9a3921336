package dev.rolegate.gateway.cli.account;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.cli.client.LoginFile;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.cli.terminal.TimeArguments;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.wire.tls.Certificates;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import dev.rolegate.s3.xml.XmlText;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import javax.net.ssl.HttpsURLConnection;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "credentials",
    description =
        "Print temporary credentials of your login or of an authorized key, as AWS's"
            + " credential_process expects them.",
    footer = {
      "  rolegate credentials",
      "  rolegate credentials --key-file ingest.json",
      "  eval \"$(rolegate credentials --key-file ingest.json --format env)\""
    })
public final class CredentialsCommand implements Runnable {
  private static final int TIMEOUT_MILLIS = 30_000;
  private static final int MAX_ANSWER_BYTES = 64 * 1024;

  enum Format {
    PROCESS,
    ENV,
    JWT
  }

  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description = "The file that `authorized-key create` wrote. Default: your login.")
  @Nullable Path file;

  @Option(
      names = "--duration",
      paramLabel = "DURATION",
      description = "How long a key's credentials last: 15m to 12h. Default: 1h.")
  @Nullable String duration;

  @Option(
      names = "--format",
      paramLabel = "process|env|jwt",
      description =
          "Print JSON for credential_process, lines for a shell, or only the signed token. Default:"
              + " process.")
  Format format = Format.PROCESS;

  @Override
  public void run() {
    if (file != null) {
      printOfKey(file);
      return;
    }
    if (format == Format.JWT || duration != null) {
      throw Problem.invalid("--format jwt and --duration need a --key-file");
    }
    LoginFile login =
        LoginFile.read()
            .orElseThrow(
                () ->
                    new Problem(
                        Problem.Type.UNAUTHENTICATED,
                        "you are not logged in: run `rolegate login`, or give a --key-file"))
            .requireCurrent();
    print(
        login.credentials(),
        login.expiresAt().toString(),
        login.endpointUrl(),
        login.region(),
        login.ca());
  }

  private void printOfKey(Path file) {
    KeyFile key = KeyFile.read(file);
    Secret token = key.signToken(Instant.now(), file);
    if (format == Format.JWT) {
      new Terminal().line(token.reveal());
      return;
    }
    String answer = assumeRole(key, token, file);
    Function<String, String> field =
        name -> XmlText.first(answer, name).orElseThrow(() -> notTheS3Port(key, file));
    Credentials session =
        new Credentials(
            field.apply("AccessKeyId"),
            new Secret(field.apply("SecretAccessKey")),
            new Secret(field.apply("SessionToken")));
    print(session, field.apply("Expiration"), key.endpointUrl(), key.region(), key.caBundle());
  }

  private void print(
      Credentials session, String expiry, String endpointUrl, String region, @Nullable Path ca) {
    Terminal out = new Terminal();
    if (format == Format.ENV) {
      out.text(
          AdminEnv.exports(AdminEnv.variablesOf(session))
              + AdminEnv.exports(
                  new TreeMap<>(
                      Map.of(AdminEnv.ENDPOINT_URL, endpointUrl, AdminEnv.REGION, region)))
              + AdminEnv.exports(ca == null ? Map.of() : Map.of(AdminEnv.AWS_CA, ca.toString())));
      return;
    }
    ObjectNode json =
        JsonTrees.object()
            .put("Version", 1)
            .put("AccessKeyId", session.accessKeyId())
            .put("SecretAccessKey", session.secret().reveal())
            .put("SessionToken", requireNonNull(session.sessionToken()).reveal())
            .put("Expiration", expiry);
    out.line(JsonTrees.write(json, false));
  }

  /** The token goes only to the file's own endpoint, whatever the environment names. */
  private String assumeRole(KeyFile key, Secret token, Path file) {
    String form =
        Query.canonical(
            Map.of(
                "Action",
                "AssumeRoleWithWebIdentity",
                "Version",
                "2011-06-15",
                "DurationSeconds",
                String.valueOf(TimeArguments.seconds(requireNonNullElse(duration, "1h"))),
                "WebIdentityToken",
                token.reveal()));
    try {
      HttpURLConnection http =
          (HttpURLConnection) URI.create(key.endpointUrl()).resolve("/").toURL().openConnection();
      if (key.caBundle() != null && http instanceof HttpsURLConnection https) {
        https.setSSLSocketFactory(
            Certificates.socketFactory(Certificates.read(key.caBundle()).trust()));
      }
      http.setInstanceFollowRedirects(false);
      http.setConnectTimeout(TIMEOUT_MILLIS);
      http.setReadTimeout(TIMEOUT_MILLIS);
      http.setDoOutput(true);
      try (OutputStream body = http.getOutputStream()) {
        body.write(form.getBytes(UTF_8));
      }
      int status = http.getResponseCode();
      try (InputStream in = status < 400 ? http.getInputStream() : http.getErrorStream()) {
        String answer = in == null ? "" : new String(in.readNBytes(MAX_ANSWER_BYTES), UTF_8);
        if (status != 200) {
          throw new Problem(
              Problem.Type.ofStatus(status),
              XmlText.first(answer, "Message").orElseThrow(() -> notTheS3Port(key, file))
                  + " (request "
                  + http.getHeaderField("x-amz-request-id")
                  + ")");
        }
        return answer;
      }
    } catch (IOException | IllegalArgumentException e) {
      throw Problem.unavailable(
          "cannot reach the gateway at "
              + key.endpointUrl()
              + ": "
              + FailureMessages.of(e)
              + "; check endpoint_url and ca_bundle in "
              + file);
    }
  }

  private static Problem notTheS3Port(KeyFile key, Path file) {
    return Problem.unavailable(
        key.endpointUrl()
            + " does not answer as Rolegate's S3 port does: check endpoint_url in "
            + file);
  }
}
