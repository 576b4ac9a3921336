package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.support.problem.Problem;
import io.vertx.core.buffer.Buffer;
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

  /** With Trusted Types, no text can become markup even by mistake. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";

  /** A cache of the files. Missing paths are not cached. */
  private final Map<String, byte[]> read = new ConcurrentHashMap<>();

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
    router.get("/console/callback").handler(context -> send(context, "index.html"));
    router
        .getWithRegex("/assets/(?<name>(?:pages/)?[a-z-]+\\.(?:js|css|svg))")
        .handler(context -> send(context, requireNonNull(context.pathParam("name"))));
  }

  private void send(RoutingContext context, String name) {
    context
        .vertx()
        .executeBlocking(() -> read.computeIfAbsent(name, ConsoleFiles::load), false)
        .onComplete(
            bytes ->
                context
                    .response()
                    .putHeader("Content-Type", TYPES.get(name.substring(name.indexOf('.') + 1)))
                    .putHeader("Content-Security-Policy", POLICY)
                    .putHeader("X-Content-Type-Options", "nosniff")
                    .putHeader("Referrer-Policy", "no-referrer")
                    .putHeader("Cross-Origin-Opener-Policy", "same-origin")
                    .putHeader("Cache-Control", "no-cache")
                    .end(Buffer.buffer(bytes)),
            context::fail);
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
