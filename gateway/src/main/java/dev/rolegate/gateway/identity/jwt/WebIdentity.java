package dev.rolegate.gateway.identity.jwt;

import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Trust;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Whom a verified token stands for. */
public sealed interface WebIdentity {
  String subject();

  /** The holder of an authorized key. */
  record KeyHolder(AuthorizedKey key) implements WebIdentity {
    @Override
    public String subject() {
      return key.accountId().value();
    }
  }

  /**
   * The subject of an identity provider's token.
   *
   * @param accessToken whether its header says that it is an access token
   */
  record Workload(
      String provider,
      String issuer,
      String subject,
      boolean accessToken,
      Map<String, Object> claims)
      implements WebIdentity {
    public boolean isAdmittedBy(Trust trust) {
      return trust.party() instanceof Trust.Workload trusted
          && trusted.admits(provider, subject, (name, value) -> valuesOf(name).contains(value));
    }

    /** A claim's value as text, or each item of a list. A dot may lead into a nested claim. */
    public List<String> valuesOf(String name) {
      return valuesIn(claims, name).toList();
    }

    private static Stream<String> valuesIn(Map<?, ?> claims, String name) {
      Object claim = claims.get(name);
      if (claim != null) {
        return (claim instanceof List<?> items ? items : List.of(claim))
            .stream()
                .filter(
                    item ->
                        item instanceof String || item instanceof Boolean || item instanceof Long)
                .map(Object::toString);
      }
      return IntStream.range(0, name.length())
          .filter(at -> name.charAt(at) == '.')
          .boxed()
          .flatMap(
              at ->
                  claims.get(name.substring(0, at)) instanceof Map<?, ?> nested
                      ? valuesIn(nested, name.substring(at + 1))
                      : Stream.empty());
    }

    @Override
    public String toString() {
      return provider + " " + subject;
    }
  }
}
