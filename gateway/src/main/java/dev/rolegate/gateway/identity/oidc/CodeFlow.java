package dev.rolegate.gateway.identity.oidc;

import static java.util.Objects.requireNonNull;

import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.AuthorizationCodeGrant;
import com.nimbusds.oauth2.sdk.AuthorizationGrant;
import com.nimbusds.oauth2.sdk.AuthorizationResponse;
import com.nimbusds.oauth2.sdk.ErrorObject;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.ResponseType;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.as.AuthorizationServerMetadata;
import com.nimbusds.oauth2.sdk.auth.ClientAuthenticationMethod;
import com.nimbusds.oauth2.sdk.auth.ClientSecretBasic;
import com.nimbusds.oauth2.sdk.auth.ClientSecretPost;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.id.State;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import com.nimbusds.oauth2.sdk.util.JSONObjectUtils;
import com.nimbusds.oauth2.sdk.util.URLUtils;
import com.nimbusds.openid.connect.sdk.AuthenticationRequest;
import com.nimbusds.openid.connect.sdk.Nonce;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.config.SignInClient;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.jwt.ProviderConnection;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Secret;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import net.minidev.json.JSONObject;
import org.jspecify.annotations.Nullable;

/**
 * One provider's authorization code flow, with PKCE, state and nonce. The methods that call the
 * provider block, so run them with {@link #submit}: a provider that hangs then holds up only its
 * own sign-ins.
 */
public final class CodeFlow implements AutoCloseable {
  private static final Duration FRESH = Duration.ofMinutes(5);
  private static final int THREADS = 4;
  private static final int MAX_WAITING = 64;

  /** What the two halves of one sign-in share. */
  public record Attempt(String redirectUri, String state, String nonce, Secret verifier) {
    public static Attempt to(String redirectUri) {
      return new Attempt(
          redirectUri,
          new State().getValue(),
          new Nonce().getValue(),
          new Secret(new CodeVerifier().getValue()));
    }
  }

  record Endpoints(
      URI authorization, URI token, AuthorizationServerMetadata metadata, Instant readAt) {}

  private final IdentityProvider provider;
  private final SignInClient client;
  private final Clock clock;
  private final ProviderConnection connection;
  private final ThreadPoolExecutor threads;
  private volatile @Nullable Endpoints known;

  public CodeFlow(IdentityProvider provider, Clock clock) {
    this.provider = provider;
    this.client = requireNonNull(provider.client());
    this.clock = clock;
    this.connection = new ProviderConnection(provider);
    this.threads =
        new ThreadPoolExecutor(
            THREADS,
            THREADS,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING),
            task -> new Thread(task, "sign-ins of " + provider.name()),
            (task, pool) -> {
              throw Problem.unavailable(
                  "too many sign-ins are waiting for " + provider.name() + ": try again");
            });
  }

  public IdentityProvider provider() {
    return provider;
  }

  public SignInClient client() {
    return client;
  }

  public <T> CompletableFuture<T> submit(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, threads);
  }

  /** The redirect URI for a console at that origin. */
  public String redirectUri(String consoleOrigin) {
    return Objects.toString(client.redirectUri(), consoleOrigin + SignInClient.CALLBACK_PATH);
  }

  /** Where to send the person. */
  public URI authorizationUrl(Attempt attempt) throws IOException {
    return request(attempt).build().toURI();
  }

  /**
   * Checks the provider's response, and exchanges its code for an ID token, which is not yet
   * verified.
   *
   * @param query of the request to the redirect URI
   */
  public Secret redeem(Attempt attempt, String query) throws IOException {
    AuthorizationResponse response;
    try {
      response =
          AuthorizationResponse.parse(
              URI.create(attempt.redirectUri()), URLUtils.parseParameters(query));
    } catch (ParseException | IllegalArgumentException e) {
      throw refusal("the response is malformed");
    }
    if (!new State(attempt.state()).equals(response.getState())) {
      throw refusal("the response's state is not that of this browser's sign-in");
    }
    if (response.getIssuer() != null
        && !response.getIssuer().getValue().equals(provider.issuer())) {
      throw refusal("the response comes from another issuer: " + response.getIssuer());
    }
    if (!response.indicatesSuccess()) {
      throw new TokenRefusedException(
          provider.name()
              + " refused the sign-in: "
              + inWords(response.toErrorResponse().getErrorObject()),
          null,
          provider.name()
              + " did not sign you in. If you did not cancel, ask your admin for access to Rolegate"
              + " there");
    }
    AuthorizationCode code = response.toSuccessResponse().getAuthorizationCode();
    if (code == null) {
      throw refusal("the response has no code");
    }
    TokenResponse tokens = exchange(attempt, code);
    if (!tokens.indicatesSuccess()) {
      throw refusal("the code was refused: " + inWords(tokens.toErrorResponse().getErrorObject()));
    }
    if (!(tokens.toSuccessResponse().getCustomParameters().get("id_token")
        instanceof String idToken)) {
      throw refusal("the provider gave no ID token");
    }
    return new Secret(idToken);
  }

  /** Throws unless the verified token is the one that this sign-in asked for. */
  public Person personIn(WebIdentity identity, Attempt attempt) {
    Person person =
        Person.of(identity, List.of(provider))
            .orElseThrow(() -> refusal("the ID token is another provider's"));
    if (!attempt.nonce().equals(person.token().claims().get("nonce"))) {
      throw refusal("the ID token's nonce is not that of this sign-in");
    }

    return person;
  }

  AuthenticationRequest.Builder request(Attempt attempt) throws IOException {
    return new AuthenticationRequest.Builder(
            ResponseType.CODE,
            Scope.parse(client.scopes()),
            new ClientID(provider.audience()),
            URI.create(attempt.redirectUri()))
        .endpointURI(endpoints().authorization())
        .state(new State(attempt.state()))
        .nonce(new Nonce(attempt.nonce()))
        .codeChallenge(new CodeVerifier(attempt.verifier().reveal()), CodeChallengeMethod.S256);
  }

  TokenResponse exchange(Attempt attempt, AuthorizationCode code) throws IOException {
    Endpoints endpoints = endpoints();
    AuthorizationGrant grant =
        new AuthorizationCodeGrant(
            code, URI.create(attempt.redirectUri()), new CodeVerifier(attempt.verifier().reveal()));
    HTTPRequest form = tokenRequest(endpoints, grant).build().toHTTPRequest();
    HttpRequest.Builder request =
        HttpRequest.newBuilder(endpoints.token())
            .header("Accept", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(form.getBody()));
    form.getHeaderMap()
        .forEach((name, values) -> values.forEach(value -> request.header(name, value)));
    ProviderConnection.Answer answer = connection.send(request.build());
    try {
      if (answer.status() < 500) {
        return TokenResponse.parse(JSONObjectUtils.parse(answer.body()));
      }
    } catch (ParseException e) {
      // The library's message can quote a token.
    }
    throw new IOException(
        endpoints.token()
            + " answered with "
            + answer
            + ", and with neither tokens nor an OAuth error");
  }

  private TokenRequest.Builder tokenRequest(Endpoints endpoints, AuthorizationGrant grant) {
    ClientID id = new ClientID(provider.audience());
    if (client.secret() == null) {
      return new TokenRequest.Builder(endpoints.token(), id, grant);
    }
    com.nimbusds.oauth2.sdk.auth.Secret secret =
        new com.nimbusds.oauth2.sdk.auth.Secret(client.secret().reveal());
    List<ClientAuthenticationMethod> methods = endpoints.metadata().getTokenEndpointAuthMethods();
    boolean inHeader =
        methods == null || methods.contains(ClientAuthenticationMethod.CLIENT_SECRET_BASIC);
    return new TokenRequest.Builder(
        endpoints.token(),
        inHeader ? new ClientSecretBasic(id, secret) : new ClientSecretPost(id, secret),
        grant);
  }

  ProviderConnection connection() {
    return connection;
  }

  private Endpoints endpoints() throws IOException {
    Endpoints cached = known;
    return cached != null && clock.instant().isBefore(cached.readAt().plus(FRESH))
        ? cached
        : discover();
  }

  Endpoints discover() throws IOException {
    try {
      Map<String, Object> settings = connection.discover();
      Endpoints read =
          new Endpoints(
              connection.endpoint(settings, "authorization_endpoint"),
              connection.endpoint(settings, "token_endpoint"),
              AuthorizationServerMetadata.parse(new JSONObject(settings)),
              clock.instant());
      known = read;
      return read;
    } catch (java.text.ParseException | ParseException e) {
      throw new IOException(
          provider.issuer() + " did not answer with an OpenID discovery document", e);
    } catch (Problem wrong) {
      throw new IOException(wrong.getMessage());
    }
  }

  static String inWords(ErrorObject error) {
    return error.getCode()
        + (error.getDescription() == null ? "" : " (" + error.getDescription() + ")");
  }

  private TokenRefusedException refusal(String reason) {
    return new TokenRefusedException(
        "a sign-in through " + provider.name() + " failed: " + reason, null);
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
