package dev.rolegate.authz.model;

import java.time.Instant;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An account's credential.
 *
 * @param projectId the project for the buckets that it creates
 * @param sealedSecret the encrypted secret; the model never decrypts it
 * @param idGenerated whether the gateway is known to have generated the access key id. Any other id
 *     may once have been someone else's
 * @param selfService whether its user made it without a role that allows making keys
 */
public record AccessKey(
    Id id,
    String accessKeyId,
    Id accountId,
    Id projectId,
    String sealedSecret,
    boolean active,
    Instant createdAt,
    @Nullable Instant expiresAt,
    boolean idGenerated,
    boolean selfService)
    implements Entity {
  private static final Pattern ACCESS_KEY_ID = Pattern.compile("[A-Za-z0-9._@+-]{3,128}");

  public AccessKey {
    if (!ACCESS_KEY_ID.matcher(accessKeyId).matches()) {
      throw new ModelException("an access key id has 3 to 128 letters, digits and . _ - @ +");
    }
  }

  /** A key that is not self-service. */
  public AccessKey(
      Id id,
      String accessKeyId,
      Id accountId,
      Id projectId,
      String sealedSecret,
      boolean active,
      Instant createdAt,
      @Nullable Instant expiresAt,
      boolean idGenerated) {
    this(
        id,
        accessKeyId,
        accountId,
        projectId,
        sealedSecret,
        active,
        createdAt,
        expiresAt,
        idGenerated,
        false);
  }

  /** A key whose access key id someone chose. */
  public AccessKey(
      Id id,
      String accessKeyId,
      Id accountId,
      Id projectId,
      String sealedSecret,
      boolean active,
      Instant createdAt,
      @Nullable Instant expiresAt) {
    this(id, accessKeyId, accountId, projectId, sealedSecret, active, createdAt, expiresAt, false);
  }

  public AccessKey with(boolean nowActive, @Nullable Instant expiry) {
    return new AccessKey(
        id,
        accessKeyId,
        accountId,
        projectId,
        sealedSecret,
        nowActive,
        createdAt,
        expiry,
        idGenerated,
        selfService);
  }

  public AccessKey sealedAs(String sealed) {
    return new AccessKey(
        id,
        accessKeyId,
        accountId,
        projectId,
        sealed,
        active,
        createdAt,
        expiresAt,
        idGenerated,
        selfService);
  }

  public boolean worksAt(Instant now) {
    return active && (expiresAt == null || now.isBefore(expiresAt));
  }

  @Override
  public String toString() {
    return "access key " + accessKeyId;
  }
}
