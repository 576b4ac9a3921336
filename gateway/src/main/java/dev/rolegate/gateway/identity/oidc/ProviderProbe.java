package dev.rolegate.gateway.identity.oidc;

import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.ErrorObject;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.util.URLUtils;
import com.nimbusds.openid.connect.sdk.Prompt;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.identity.jwt.KeySetSource;
import dev.rolegate.gateway.identity.jwt.ProviderConnection;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.List;

/** Tries a provider's settings against the provider, without signing anyone in. Blocks. */
public final class ProviderProbe {
  /** The outcome of one check, with what to do if it failed. */
  public record ProviderFinding(String check, boolean ok, String detail) {}

  private interface Check {
    /** Returns what it found, or throws what is wrong. */
    String run() throws IOException;
  }

  private ProviderProbe() {}

  public static ProviderFinding keys(IdentityProvider provider) {
    return run(
        "keys",
        () -> {
          int count = new KeySetSource(provider).read().size();
          if (count == 0) {
            throw Problem.invalid(
                "the provider has no usable public key: have it sign with RSA of 2,048 bits or"
                    + " more, or ECDSA");
          }
          return "public keys: " + count;
        });
  }

  public static List<ProviderFinding> signIn(CodeFlow flow, String redirectUri) {
    ProviderFinding discovery = run("discovery", () -> discovery(flow));
    CodeFlow.Attempt attempt = CodeFlow.Attempt.to(redirectUri);
    return discovery.ok()
        ? List.of(
            discovery,
            run("client", () -> client(flow, attempt)),
            run("redirect URI", () -> redirect(flow, attempt)))
        : List.of(discovery);
  }

  private static String discovery(CodeFlow flow) throws IOException {
    CodeFlow.Endpoints endpoints = flow.discover();
    List<CodeChallengeMethod> methods = endpoints.metadata().getCodeChallengeMethods();
    if (methods != null && !methods.contains(CodeChallengeMethod.S256)) {
      throw Problem.invalid("the provider does not offer PKCE with S256");
    }
    return "people sign in at " + endpoints.authorization();
  }

  /**
   * A provider checks the client before the code, so a made-up code shows whether it knows the
   * client.
   */
  private static String client(CodeFlow flow, CodeFlow.Attempt attempt) throws IOException {
    TokenResponse answer = flow.exchange(attempt, new AuthorizationCode());
    if (answer.indicatesSuccess()) {
      throw Problem.invalid("the provider gave tokens for a code that it never issued");
    }
    ErrorObject error = answer.toErrorResponse().getErrorObject();
    if (!"invalid_grant".equals(error.getCode())) {
      throw Problem.invalid(
          "the provider answered "
              + CodeFlow.inWords(error)
              + ": check client_id and the client secret, and that the client may use the"
              + " authorization code flow");
    }
    return "the provider accepts the client " + flow.provider().audience();
  }

  /** Told to show no page, a provider sends an error back, but only to a registered URI. */
  private static String redirect(CodeFlow flow, CodeFlow.Attempt attempt) throws IOException {
    ProviderConnection.Answer answer =
        flow.connection()
            .send(
                HttpRequest.newBuilder(
                        flow.request(attempt).prompt(new Prompt(Prompt.Type.NONE)).build().toURI())
                    .build());
    String location = answer.headers().firstValue("location").orElse("");
    if (answer.status() >= 400) {
      throw Problem.invalid(
          "the provider answered with "
              + answer
              + ": register "
              + attempt.redirectUri()
              + " for the client "
              + flow.provider().audience());
    }
    if (!location.startsWith(attempt.redirectUri() + "?")) {
      return "the provider does not show whether it is registered: try a sign-in";
    }
    ErrorObject error =
        ErrorObject.parse(
            URLUtils.parseParameters(location.substring(attempt.redirectUri().length() + 1)));
    if (error.getCode() != null && !error.getCode().endsWith("_required")) {
      throw Problem.invalid(
          "it is registered, but the provider answered "
              + CodeFlow.inWords(error)
              + ": check the scopes, and the client's settings there");
    }
    return "it is registered";
  }

  private static ProviderFinding run(String name, Check check) {
    try {
      return new ProviderFinding(name, true, check.run());
    } catch (IOException | Problem failure) {
      return new ProviderFinding(name, false, String.valueOf(failure.getMessage()));
    }
  }
}
