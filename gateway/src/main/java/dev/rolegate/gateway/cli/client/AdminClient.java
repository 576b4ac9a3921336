package dev.rolegate.gateway.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.wire.tls.Certificates;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Signer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Makes signed calls to the admin API. It uses the JDK's oldest client, which starts fastest.
 *
 * @param credentials null for the calls that need none
 * @param keyOrigin where the key came from, to say so if it is refused
 * @param ca the certificates to trust; null for the JVM's
 */
public record AdminClient(
    String url, @Nullable Credentials credentials, String keyOrigin, @Nullable Path ca) {
  private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
  private static final int READ_TIMEOUT_MILLIS = 300_000;

  /**
   * Returns the response's body, or a missing node for a 204. A problem document is thrown as an
   * exception.
   */
  public JsonNode call(
      String method, String path, Map<String, String> parameters, @Nullable JsonNode body) {
    byte[] content = body == null ? new byte[0] : JsonTrees.write(body, false).getBytes(UTF_8);
    try {
      HttpURLConnection http = open(method, path, Query.canonical(parameters), content);
      int status = http.getResponseCode();
      try (InputStream in = status < 400 ? http.getInputStream() : http.getErrorStream()) {
        JsonNode answer = JsonTrees.read(in == null ? new byte[0] : in.readAllBytes());
        if (status >= 300) {
          throw problem(status, answer);
        }
        return answer;
      }
    } catch (JsonProcessingException e) {
      throw notTheAdminPort();
    } catch (SSLException e) {
      throw Problem.unavailable(
          "no trusted TLS connection to "
              + url
              + ": "
              + FailureMessages.of(e)
              + "; check ROLEGATE_URL, and name the gateway's certificate or its CA in"
              + " ROLEGATE_CA_BUNDLE");
    } catch (IOException e) {
      throw Problem.unavailable(
          "cannot reach the gateway at "
              + url
              + ": "
              + FailureMessages.of(e)
              + "; is `rolegate serve` running, and are the scheme and the port of ROLEGATE_URL"
              + " right?");
    }
  }

  private HttpURLConnection open(String method, String path, String query, byte[] content)
      throws IOException {
    if (!url.matches("https?://[\\w.:\\[\\]-]+/?")) {
      throw Problem.invalid("ROLEGATE_URL must be the admin port, such as http://127.0.0.1:9001");
    }
    URL target =
        URI.create(url.replaceFirst("/$", "") + path + (query.isEmpty() ? "" : "?" + query))
            .toURL();
    boolean usualPort = target.getPort() < 0 || target.getPort() == target.getDefaultPort();
    Map<String, String> host = Map.of("host", usualPort ? target.getHost() : target.getAuthority());
    HttpURLConnection http = (HttpURLConnection) target.openConnection();
    if (ca != null && http instanceof HttpsURLConnection https) {
      new AdminTrustStore(Certificates.read(ca)).applyTo(https);
    }
    http.setRequestMethod(method);
    http.setInstanceFollowRedirects(false);
    http.setConnectTimeout(CONNECT_TIMEOUT_MILLIS);
    http.setReadTimeout(READ_TIMEOUT_MILLIS);
    if (credentials != null) {
      // As for every AWS service but S3, the encoded path is encoded again for the signature.
      new Signer(Settings.DEFAULT_REGION, "rolegate")
          .sign(
              credentials,
              method,
              PercentCoding.encodePath(path),
              query,
              host,
              Digests.sha256Hex(content),
              Instant.now())
          .forEach(http::setRequestProperty);
    }
    if (content.length > 0) {
      http.setRequestProperty("Content-Type", "application/json");
      http.setDoOutput(true);
      try (OutputStream out = http.getOutputStream()) {
        out.write(content);
      }
    }
    return http;
  }

  private Problem problem(int status, JsonNode document) {
    if (!document.has("detail")) {
      return notTheAdminPort();
    }
    String origin =
        status == 401 && credentials != null
            ? " (the key " + credentials.accessKeyId() + " comes from " + keyOrigin + ")"
            : "";
    Problem.Place place =
        document.has("pointer")
            ? new Problem.Place(document.path("pointer").asText(), document.path("line").asInt())
            : null;
    return new Problem(
        Problem.Type.ofStatus(status), document.path("detail").asText() + origin, place);
  }

  private Problem notTheAdminPort() {
    return Problem.unavailable(
        url + " does not answer as Rolegate's admin port does: check ROLEGATE_URL");
  }
}
