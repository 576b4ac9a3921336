package dev.rolegate.gateway.identity.jwt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Secret;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each check of a token, for both ways in, against a provider that the test scripts. */
class WebIdentitiesTest {
  private static final RSAKey KEY = newKey("authorized-key-1");
  private static final RSAKey FOREIGN = newKey(KEY.getKeyID());

  private final List<String> fetched = new CopyOnWriteArrayList<>();
  private final Map<String, String> pages = new ConcurrentHashMap<>();
  private volatile Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private HttpServer server;
  private String url;
  private WebIdentities identities;
  private World world;
  private String issuer;
  private String subject = "pod";

  private static RSAKey newKey(String id) {
    try {
      return new RSAKeyGenerator(2048).keyID(id).generate();
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
  }

  @BeforeEach
  void start() throws Exception {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    url = "http://127.0.0.1:" + server.getAddress().getPort();
    issuer = url;
    server.createContext(
        "/",
        exchange -> {
          fetched.add(exchange.getRequestURI().getPath());
          String page = pages.getOrDefault(exchange.getRequestURI().getPath(), "");
          exchange.getResponseHeaders().add("Location", page.startsWith("/") ? page : "/");
          exchange.sendResponseHeaders(page.isEmpty() ? 503 : page.startsWith("/") ? 302 : 200, 0);
          exchange.getResponseBody().write(page.getBytes(UTF_8));
          exchange.close();
        });
    server.setExecutor(task -> new Thread(task).start());
    server.start();
    discovery(url, url + "/keys");
    pages.put("/keys", new JWKSet(KEY).toString());
    pages.put("/foreign", new JWKSet(FOREIGN).toString());
    InstantSource time = () -> now;
    identities =
        new WebIdentities(
            List.of(new IdentityProvider("idp", url, "rolegate", null, null)),
            time.withZone(ZoneOffset.UTC));
    world =
        World.of(
            List.of(
                new AuthorizedKey(
                    new Id(KEY.getKeyID()),
                    new Id("account"),
                    PublicKeys.toPem("PUBLIC KEY", KEY.toPublicKey().getEncoded()),
                    now,
                    now.plusSeconds(100))));
  }

  @AfterEach
  void stop() {
    identities.close();
    server.stop(0);
  }

  private void discovery(String statedIssuer, String keys) {
    pages.put(
        "/.well-known/openid-configuration",
        "{\"issuer\": \"%s\", \"jwks_uri\": \"%s\"}".formatted(statedIssuer, keys));
  }

  private JWTClaimsSet.Builder claims() {
    return new JWTClaimsSet.Builder()
        .issuer(issuer)
        .subject(subject)
        .audience("rolegate")
        .claim("exp", now.getEpochSecond() + 300);
  }

  private static JWSHeader.Builder header() {
    return new JWSHeader.Builder(JWSAlgorithm.RS256).keyID(KEY.getKeyID());
  }

  private static String sign(
      JWSHeader.Builder header, JWTClaimsSet.Builder claims, JWSSigner signer)
      throws JOSEException {
    SignedJWT token = new SignedJWT(header.build(), claims.build());
    token.sign(signer);
    return token.serialize();
  }

  private static String sign(JWTClaimsSet.Builder claims) throws JOSEException {
    return sign(header(), claims, new RSASSASigner(KEY));
  }

  private String outcome(String token) {
    try {
      return identities.verify(new Secret(token), world, now).join().subject();
    } catch (CompletionException e) {
      assertThat(e.getCause().getMessage()).doesNotContain(token);
      return e.getCause() instanceof TokenRefusedException
          ? "refused"
          : ((S3Exception) e.getCause()).code();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onlyATokenThatPassesEveryCheckIsAccepted(boolean ofAuthorizedKey) throws Exception {
    if (ofAuthorizedKey) {
      issuer = "account";
      subject = "account";
    }
    String good = sign(claims());
    long second = now.getEpochSecond();
    RSASSASigner foreign = new RSASSASigner(FOREIGN);
    Map<String, String> bad = new LinkedHashMap<>();
    bad.put("none", new PlainJWT(claims().build()).serialize());
    bad.put("no signature", good.substring(0, good.lastIndexOf('.') + 1));
    bad.put(
        "HMAC with the public key",
        sign(
            new JWSHeader.Builder(JWSAlgorithm.HS256).keyID(KEY.getKeyID()),
            claims(),
            new MACSigner(KEY.toPublicKey().getEncoded())));
    bad.put("a foreign key", sign(header(), claims(), foreign));
    bad.put("a key in the header", sign(header().jwk(FOREIGN.toPublicJWK()), claims(), foreign));
    bad.put(
        "a key's URL in the header",
        sign(
            header().jwkURL(URI.create(url + "/foreign")).x509CertURL(URI.create(url + "/foreign")),
            claims(),
            foreign));
    bad.put(
        "an unknown critical header",
        sign(
            header().criticalParams(Set.of("x")).customParam("x", 1),
            claims(),
            new RSASSASigner(KEY)));
    bad.put(
        "another type",
        sign(header().type(new JOSEObjectType("logout+jwt")), claims(), new RSASSASigner(KEY)));
    bad.put(
        "other claims",
        good.replace(good.split("\\.", -1)[1], sign(claims().claim("a", 1)).split("\\.", -1)[1]));
    bad.put("another audience", sign(claims().audience("other")));
    bad.put("another issuer", sign(claims().issuer(issuer + "/")));
    bad.put("no issuer", sign(claims().issuer(null)));
    bad.put("no subject", sign(claims().subject(null)));
    bad.put("no expiry", sign(claims().claim("exp", null)));
    bad.put("expired", sign(claims().claim("exp", second)));
    bad.put("not yet valid", sign(claims().claim("nbf", second + 60)));
    bad.put("issued later", sign(claims().claim("iat", second + 60)));
    bad.put("valid at the end of time", sign(claims().claim("nbf", Long.MAX_VALUE)));
    bad.put("issued at the end of time", sign(claims().claim("iat", 1e300)));
    bad.put("no JWT", "a.b.c");
    bad.put("a header of null", "bnVsbA.e30.AAAA");
    if (ofAuthorizedKey) {
      bad.put("another subject", sign(claims().subject("other")));
      bad.put("too long a life", sign(claims().claim("exp", second + 360)));
    } else {
      bad.put("no audience", sign(claims().audience((String) null)));
    }

    assertThat(outcome(good)).isEqualTo(subject);
    bad.forEach((name, token) -> assertThat(outcome(token)).as(name).isEqualTo("refused"));
    assertThat(fetched).doesNotContain("/foreign");
    now = now.plusSeconds(100);
    assertThat(outcome(good))
        .as("once the authorized key has expired")
        .isEqualTo(ofAuthorizedKey ? "refused" : subject);
  }

  @Test
  void keysAreCachedAndUnknownOnesAreFetchedAtABoundedRate() throws Exception {
    String good = sign(claims());
    String unknown = sign(header().keyID("unknown"), claims(), new RSASSASigner(KEY));

    assertThat(IntStream.range(0, 20).mapToObj(i -> outcome(good))).containsOnly("pod");
    assertThat(fetched).hasSize(2);
    assertThat(IntStream.range(0, 100).mapToObj(i -> outcome(unknown))).containsOnly("refused");
    assertThat(Collections.frequency(fetched, "/keys")).isBetween(2, 10);
  }

  @Test
  void aWithdrawnKeyEndsWithTheCache() throws Exception {
    assertThat(outcome(sign(claims()))).isEqualTo("pod");
    pages.put("/keys", "{\"keys\": []}");

    now = now.plus(Duration.ofMinutes(5));
    assertThat(outcome(sign(claims()))).isEqualTo("refused");
  }

  @Test
  void theLastKeysOutlastAnOutageOfADay() throws Exception {
    assertThat(outcome(sign(claims()))).isEqualTo("pod");
    pages.clear();

    now = now.plus(Duration.ofHours(23));
    assertThat(outcome(sign(claims()))).isEqualTo("pod");
    now = now.plus(Duration.ofHours(1));
    assertThat(outcome(sign(claims()))).isEqualTo("IDPCommunicationError");
  }

  @ParameterizedTest
  @ValueSource(strings = {"another issuer", "a redirect", "a file", "no key set"})
  void aDiscoveryThatLeadsElsewhereGivesNoKeys(String fault) throws Exception {
    pages.put("/moved", "/keys");
    pages.put("/empty", "{}");
    discovery(
        fault.equals("another issuer") ? url + "/other" : url,
        Map.of(
                "a redirect",
                url + "/moved",
                "a file",
                "file:///absent.jwks",
                "no key set",
                url + "/empty")
            .getOrDefault(fault, url + "/keys"));

    assertThat(outcome(sign(claims()))).isEqualTo("IDPCommunicationError");
    assertThat(fetched).doesNotContain("/keys");
  }

  @Test
  void anAddressWhoseTokensKeepBeingRefusedIsThrottledAlone() throws Exception {
    InetAddress flooder = InetAddress.getByName("127.0.0.2");
    assertThatThrownBy(
            () -> {
              for (int i = 0; i < 1000; i++) {
                identities.admit(flooder);
                identities.noteRefusal(flooder);
              }
            })
        .hasMessageContaining("Too many tokens");
    IntStream.range(0, 1000).forEach(i -> identities.admit(InetAddress.getLoopbackAddress()));
  }

  @Test
  void aTrustMatchesTheProviderTheSubjectAndEveryClaim() {
    WebIdentity.Workload token =
        new WebIdentity.Workload(
            "idp",
            "https://idp.example.com",
            "repo:a/b:main",
            false,
            Map.of(
                "ref",
                "main",
                "k8s.io",
                Map.of("ns", "ml"),
                "groups",
                List.of("x", "y"),
                "ok",
                true));
    BiPredicate<String, Map<String, String>> admits =
        (text, claims) ->
            token.isAdmittedBy(
                new Trust(new Id("t"), new Id("a"), new Trust.Workload("idp", text, claims)));

    assertThat(
            admits.test(
                "repo:a/b:*",
                Map.of("ref", "main", "k8s.io.ns", "ml", "groups", "y", "ok", "true")))
        .isTrue();
    assertThat(List.of("repo:a/b", "repo:a/bb*", "REPO:*", "repo:a/b:mai?"))
        .noneMatch(text -> admits.test(text, Map.of()));
    assertThat(
            List.of(
                Map.of("ref", "ma*"),
                Map.of("absent", "null"),
                Map.of("k8s.io", "{ns=ml}"),
                Map.of("ref", "main", "ok", "false")))
        .noneMatch(claims -> admits.test("*", claims));
    assertThat(
            token.isAdmittedBy(
                new Trust(
                    new Id("t"), new Id("a"), new Trust.Workload("other", "repo:*", Map.of()))))
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource({"RSA, 1024", "EC, 384", "Ed25519, 255"})
  void aWeakOrUnknownPublicKeyCannotBeAuthorized(String algorithm, int size) throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(size);
    String pem =
        PublicKeys.toPem("PUBLIC KEY", generator.generateKeyPair().getPublic().getEncoded());

    assertThatThrownBy(() -> PublicKeys.normalize(pem))
        .hasMessageContaining("RSA of 2048 to 8192 bits, or P-256");
  }

  @Test
  void aPublicKeyIsTakenHoweverItIsWrappedButAPrivateOneNever() throws Exception {
    String pem = PublicKeys.toPem("PUBLIC KEY", KEY.toPublicKey().getEncoded());

    assertThat(List.of(pem.replace("\n", "\r\n"), pem.replace("\n", " "), "a comment\n" + pem))
        .map(PublicKeys::normalize)
        .containsOnly(pem);
    assertThat(
            List.of(
                "",
                pem + pem,
                pem.substring(0, 200),
                pem.replace("MII", "AAA"),
                PublicKeys.toPem("PRIVATE KEY", KEY.toPrivateKey().getEncoded())))
        .allSatisfy(
            text ->
                assertThatThrownBy(() -> PublicKeys.normalize(text)).isInstanceOf(Problem.class));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 65536})
  void anAnswerThatNeverEndsIsGivenUpAndTheNextOneIsRead(int bytesAtATime) throws Exception {
    server.createContext(
        "/endless",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          while (true) {
            exchange.getResponseBody().write(new byte[bytesAtATime]);
            exchange.getResponseBody().flush();
            LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
          }
        });
    discovery(url, url + "/endless");
    assertThat(outcome(sign(claims()))).isEqualTo("IDPCommunicationError");

    discovery(url, url + "/keys");
    assertThat(outcome(sign(claims()))).isEqualTo("pod");
  }

  @Test
  void anOverlongPublicKeyIsRefusedBeforeItIsRead() {
    assertThatThrownBy(() -> PublicKeys.normalize("a" + " ".repeat(1_000_000) + "a"))
        .hasMessage("a public key has at most 8192 characters");
  }
}
