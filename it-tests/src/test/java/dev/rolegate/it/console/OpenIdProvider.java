package dev.rolegate.it.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs {@code oidc-sign-in.mjs}, and does there what a person's browser would. */
final class OpenIdProvider implements AutoCloseable {
  private static final Path SCRIPTS = Scratch.PROJECT.resolve("it-tests/src/test/clients");
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final List<URI> issuers;
  private final Program program;

  OpenIdProvider(List<String> redirectUris, List<URI> issuers) {
    Program.assumeInstalled(
        "oidc-provider", Files.isDirectory(SCRIPTS.resolve("node_modules/oidc-provider")));
    this.issuers = issuers;
    program =
        Program.start(
            Stream.concat(
                    Stream.of(
                        "node",
                        SCRIPTS.resolve("oidc-sign-in.mjs").toString(),
                        String.join(",", redirectUris)),
                    issuers.stream().map(URI::toString))
                .toList(),
            Map.of());
    Unchecked.await(
        "the provider", () -> program.out().contains("ready") || !program.process().isAlive());
    assertThat(program.process().isAlive()).as(program.err()).isTrue();
  }

  /** Sets the fault of the first issuer: none, down or moved. */
  void fault(String name) {
    new RawRequest(issuers.get(0), "POST", "/fault/" + name).send().ok();
  }

  /** The request with the claims, written with single quotes, of the person who signs in. */
  static String as(String request, String claims) {
    return request + "&login_hint=" + URLEncoder.encode(claims.replace('\'', '"'), UTF_8);
  }

  /** Follows the provider's redirects, and gives the first that leads away from it. */
  URI authorize(String request, String claims) {
    Map<String, String> cookies = new HashMap<>();
    URI next = URI.create(as(request, claims));
    while (issuers.contains(URI.create("http://" + next.getAuthority()))) {
      HttpRequest.Builder get = HttpRequest.newBuilder(next);
      if (!cookies.isEmpty()) {
        get.header("Cookie", String.join("; ", cookies.values()));
      }
      HttpResponse<String> response =
          Unchecked.get(() -> HTTP.send(get.build(), HttpResponse.BodyHandlers.ofString()));
      assertThat(response.statusCode()).as("%s%s", response.body(), program.err()).isIn(302, 303);
      response
          .headers()
          .allValues("set-cookie")
          .forEach(
              cookie ->
                  cookies.put(cookie.replaceFirst("=.*", ""), cookie.replaceFirst(";.*", "")));
      next = next.resolve(response.headers().firstValue("location").orElseThrow());
    }
    return next;
  }

  @Override
  public void close() {
    program.process().destroy();
    program.finish();
  }
}
