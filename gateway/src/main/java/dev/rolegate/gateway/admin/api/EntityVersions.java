package dev.rolegate.gateway.admin.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Digests;
import java.util.Arrays;

/**
 * An entity's version is a digest of what can change in it, so it needs no storage and no clock.
 */
final class EntityVersions {
  private EntityVersions() {}

  static String of(Entity entity) {
    Object content =
        entity instanceof AccessKey key
            ? Arrays.asList(key.sealedSecret(), key.projectId(), key.active(), key.expiresAt())
            : entity;
    return digest(entity.id(), content);
  }

  static String ofPolicy(Bucket bucket) {
    return digest(
        bucket.id(),
        bucket.policy().rules().stream()
            .map(
                rule ->
                    RecordJson.toJson(rule.paths().stream().map(RulePath::text).toList())
                        + " "
                        + rule.roles()
                        + rule.groupId()
                        + (rule.userPaths().isEmpty()
                            ? ""
                            : RecordJson.toJson(rule.userPaths()).toString()))
            .toList());
  }

  static String ofAudit(Bucket bucket) {
    return digest(bucket.id(), bucket.audit());
  }

  /** Keeps one admin from overwriting what another has changed since it was read. */
  static void require(String stated, String current) {
    if (!stated.equals(current)) {
      throw Problem.conflict(
          "someone has changed this since version "
              + stated
              + " was read: read it again, and repeat your change");
    }
  }

  private static String digest(Id id, Object content) {
    return Digests.sha256Hex((id + " " + content).getBytes(UTF_8)).substring(0, 16);
  }
}
