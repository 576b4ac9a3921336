package dev.rolegate.gateway.identity.jwt;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.text.ParseException;
import org.jspecify.annotations.Nullable;

/** Reads a provider's public keys, from its {@code jwks_file} or by OpenID discovery. Blocks. */
public final class KeySetSource {
  private final IdentityProvider provider;
  private final @Nullable ProviderConnection connection;

  public KeySetSource(IdentityProvider provider) {
    this.provider = provider;
    this.connection = provider.jwksFile() != null ? null : new ProviderConnection(provider);
  }

  /** Throws a problem that names the cause. */
  public JWKSet read() {
    Path file = provider.jwksFile();
    try {
      JWKSet all =
          JWKSet.parse(file != null ? TextFiles.read(file) : fetch(requireNonNull(connection)))
              .toPublicJWKSet();
      return new JWKSet(
          all.getKeys().stream()
              .filter(key -> !(key instanceof RSAKey) || key.size() >= PublicKeys.MIN_RSA_BITS)
              .toList());
    } catch (IOException e) {
      throw Problem.unavailable(
          provider.issuer() + " did not give its keys: " + FailureMessages.of(e));
    } catch (ParseException e) {
      throw Problem.invalid(
          (file != null
                  ? file + " is not"
                  : provider.issuer() + " did not answer with its settings and")
              + " a JSON Web Key Set, such as {\"keys\": [...]}");
    }
  }

  private static String fetch(ProviderConnection connection) throws IOException, ParseException {
    return connection.get(connection.endpoint(connection.discover(), "jwks_uri"));
  }
}
