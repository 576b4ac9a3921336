package dev.rolegate.gateway.config;

import dev.rolegate.s3.signature.Secret;
import org.jspecify.annotations.Nullable;

/**
 * A PostgreSQL database.
 *
 * @param url never shown whole, as its parameters may hold a password
 */
public record Postgres(String url, @Nullable Secret password) {
  public Postgres {
    if (!url.matches("jdbc:postgresql://[\\w.:,\\[\\]-]+/[^/?@]*(\\?.*)?")) {
      throw new IllegalArgumentException(
          "must be jdbc:postgresql://HOST[:PORT]/NAME?user=USER, with the password in"
              + " ROLEGATE_DATABASE_PASSWORD");
    }
  }

  @Override
  public String toString() {
    return url.replaceFirst("\\?.*", "");
  }
}
