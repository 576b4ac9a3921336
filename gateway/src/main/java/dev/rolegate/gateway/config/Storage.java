package dev.rolegate.gateway.config;

import dev.rolegate.s3.signature.Secret;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where the state is kept, and the key that encrypts its secrets.
 *
 * @param postgres null for SQLite in the data folder
 * @param masterKey null for the one in the data folder
 * @param nextMasterKey set only during a rotation
 */
public record Storage(
    Path dataDir,
    @Nullable Postgres postgres,
    @Nullable Secret masterKey,
    @Nullable Secret nextMasterKey) {
  public static Storage from(Sources sources) {
    return new Storage(
        sources.dataDir(),
        sources
            .get(
                Setting.DATABASE,
                url -> new Postgres(url, sources.secret(Setting.DATABASE_PASSWORD).orElse(null)))
            .orElse(null),
        sources.secret(Setting.MASTER_KEY).orElse(null),
        sources.secret(Setting.NEXT_MASTER_KEY).orElse(null));
  }
}
