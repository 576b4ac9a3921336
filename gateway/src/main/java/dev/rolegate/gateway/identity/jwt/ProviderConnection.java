package dev.rolegate.gateway.identity.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.util.JSONObjectUtils;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.wire.tls.Certificates;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.text.ParseException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Calls one identity provider, within limits of time and size. Blocks. */
public final class ProviderConnection {
  private static final Duration TIMEOUT = Duration.ofSeconds(4);
  private static final int MAX_BYTES = 512 * 1024;

  /** A whole answer. */
  public record Answer(int status, HttpHeaders headers, String body) {
    /** Leaves out the body, which may hold tokens. */
    @Override
    public String toString() {
      return "the status " + status;
    }
  }

  private final IdentityProvider provider;
  private final HttpClient http;

  public ProviderConnection(IdentityProvider provider) {
    this.provider = provider;
    this.http =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            // A redirect could lead to a host that nobody has named.
            .followRedirects(HttpClient.Redirect.NEVER)
            .sslContext(
                Certificates.clientContext(
                    provider.ca() == null ? null : Certificates.read(provider.ca()).trust()))
            .build();
  }

  /** The provider's discovery document, which is known to name its issuer. */
  public Map<String, Object> discover() throws IOException, ParseException {
    URI url =
        URI.create(provider.issuer().replaceFirst("/$", "") + "/.well-known/openid-configuration");
    Map<String, Object> settings = JSONObjectUtils.parse(get(url));
    if (!provider.issuer().equals(settings.get("issuer"))) {
      throw Problem.invalid(url + " names another issuer: " + settings.get("issuer"));
    }
    return settings;
  }

  /** A URL of the discovery document, which must be as safe as the issuer's. */
  public URI endpoint(Map<String, Object> settings, String name) throws ParseException {
    URI url = JSONObjectUtils.getURI(settings, name);
    if (url == null
        || !IdentityProvider.isSafe(url)
        || (provider.issuer().startsWith("https:") && !url.getScheme().equals("https"))) {
      throw Problem.invalid(provider.issuer() + " names a " + name + " that is not HTTPS, or none");
    }
    return url;
  }

  String get(URI url) throws IOException {
    Answer answer = send(HttpRequest.newBuilder(url).build());
    if (answer.status() != 200) {
      throw new IOException(url + " answered with " + answer);
    }
    return answer.body();
  }

  /** The timeout covers the whole answer, however slowly it arrives. */
  public Answer send(HttpRequest request) throws IOException {
    String url = request.uri().toString().replaceFirst("\\?.*", "");
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    Consumer<byte[]> append =
        bytes -> {
          if (body.size() + bytes.length > MAX_BYTES) {
            throw new IllegalStateException(url + " sent more than " + MAX_BYTES + " bytes");
          }
          body.writeBytes(bytes);
        };
    Future<HttpResponse<Void>> pending =
        http.sendAsync(
            request,
            HttpResponse.BodyHandlers.ofByteArrayConsumer(bytes -> bytes.ifPresent(append)));
    try {
      HttpResponse<Void> head = pending.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
      return new Answer(head.statusCode(), head.headers(), body.toString(UTF_8));
    } catch (ExecutionException e) {
      throw new IOException(
          e.getCause() instanceof ConnectException
              ? "cannot connect to " + url
              : FailureMessages.of(requireNonNullElse(e.getCause(), e)));
    } catch (TimeoutException e) {
      throw new IOException(url + " did not answer within " + TIMEOUT.toSeconds() + " seconds");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      pending.cancel(true);
    }
  }
}
