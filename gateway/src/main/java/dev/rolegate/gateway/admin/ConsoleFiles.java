package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.admin.files.S3Endpoint;
import dev.rolegate.gateway.config.Network;
import dev.rolegate.gateway.config.SignInClient;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.wire.ReceivedRequest;
import dev.rolegate.s3.http.Headers;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Serves the console's page, scripts and styles from the jar. */
final class ConsoleFiles {
  private static final Map<String, String> TYPES =
      Map.of(
          "html",
          "text/html; charset=utf-8",
          "js",
          "text/javascript; charset=utf-8",
          "css",
          "text/css; charset=utf-8",
          "svg",
          "image/svg+xml");

  /**
   * With Trusted Types, no text can become markup even by mistake. The page may call the S3 port
   * and show its images, but runs nothing from there.
   */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'%1$s;"
          + " connect-src 'self'%1$s; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";

  /** A cache of the files. Missing paths are not cached. */
  private final Map<String, byte[]> read = new ConcurrentHashMap<>();

  private final S3Endpoint s3Endpoint;
  private final ReceivedRequest.Reader arrivals;

  ConsoleFiles(S3Endpoint s3Endpoint, ReceivedRequest.Reader arrivals) {
    this.s3Endpoint = s3Endpoint;
    this.arrivals = arrivals;
  }

  void mount(Router router) {
    // An S3 client on the wrong port gets an error that says so, not the page.
    router
        .get("/")
        .handler(
            context -> {
              if (context.request().headers().contains("authorization")) {
                context.fail(404);
              } else {
                send(context, "index.html");
              }
            });
    // An identity provider sends the browser back to this address.
    router.get(SignInClient.CALLBACK_PATH).handler(context -> send(context, "index.html"));
    router
        .getWithRegex("/assets/(?<name>(?:pages/)?[a-z0-9-]+\\.(?:js|css|svg))")
        .handler(context -> send(context, requireNonNull(context.pathParam("name"))));
  }

  private void send(RoutingContext context, String name) {
    String policy = policyFor(context.request());
    context
        .vertx()
        .executeBlocking(() -> read.computeIfAbsent(name, ConsoleFiles::load), false)
        .onComplete(
            bytes ->
                context
                    .response()
                    .putHeader("Content-Type", TYPES.get(name.substring(name.indexOf('.') + 1)))
                    .putHeader("Content-Security-Policy", policy)
                    .putHeader("X-Content-Type-Options", "nosniff")
                    .putHeader("Referrer-Policy", "no-referrer")
                    .putHeader("Cross-Origin-Opener-Policy", "same-origin")
                    .putHeader("Cache-Control", "no-cache")
                    .end(Buffer.buffer(bytes)),
            context::fail);
  }

  private String policyFor(HttpServerRequest request) {
    String s3Origin =
        s3Endpoint.originFor(
            arrivals.read(
                "GET",
                "/",
                Headers.of(request.headers()),
                Network.literal(request.remoteAddress().hostAddress()).orElseThrow(),
                request.isSSL()));
    return POLICY.formatted(S3Endpoint.fitsAPolicy(s3Origin) ? " " + s3Origin : "");
  }

  private static byte[] load(String name) {
    try (InputStream in = ConsoleFiles.class.getResourceAsStream("/console/" + name)) {
      if (in == null) {
        throw Problem.notFound("the console has no such file");
      }
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
