package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.User;
import dev.rolegate.gateway.support.text.Durations;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The table of each entity. */
final class EntityTables {
  /** An entity refers only to those before it. */
  static final List<EntityTable<?>> IN_ORDER =
      List.of(
          new EntityTable<>(
              Tenant.class,
              "tenants",
              List.of("name", "self_service_key_seconds"),
              tenant ->
                  row(
                      tenant.name(),
                      tenant.selfServiceKeys() == null
                          ? null
                          : tenant.selfServiceKeys().toSeconds()),
              row ->
                  new Tenant(
                      row.id("id"),
                      row.text("name"),
                      row.optionalText("self_service_key_seconds") == null
                          ? null
                          : Duration.ofSeconds(row.number("self_service_key_seconds")))),
          new EntityTable<>(
              Project.class,
              "projects",
              List.of("tenant_id", "name"),
              project -> row(project.tenantId(), project.name()),
              row -> new Project(row.id("id"), row.id("tenant_id"), row.text("name"))),
          new EntityTable<>(
              User.class,
              "users",
              List.of("tenant_id", "name", "blocked"),
              user -> row(user.tenantId(), user.name(), user.blocked()),
              row ->
                  new User(
                      row.id("id"), row.id("tenant_id"), row.text("name"), row.flag("blocked"))),
          new EntityTable<>(
              ServiceAccount.class,
              "service_accounts",
              List.of("tenant_id", "project_id", "name"),
              account -> row(account.tenantId(), account.projectId(), account.name()),
              row ->
                  new ServiceAccount(
                      row.id("id"), row.id("tenant_id"), row.id("project_id"), row.text("name"))),
          new EntityTable<>(
              Group.class,
              "access_groups",
              List.of("tenant_id", "project_id", "name"),
              group -> row(group.tenantId(), group.projectId(), group.name()),
              row ->
                  new Group(
                      row.id("id"),
                      row.id("tenant_id"),
                      row.optionalId("project_id"),
                      row.text("name"))),
          new EntityTable<>(
              Bucket.class,
              "buckets",
              List.of(
                  "tenant_id",
                  "project_id",
                  "name",
                  "store",
                  "name_in_store",
                  "created_at",
                  "policy",
                  "cors",
                  "audit",
                  "purge_at",
                  "purging"),
              bucket ->
                  row(
                      bucket.tenantId(),
                      bucket.projectId(),
                      bucket.name(),
                      bucket.location().store(),
                      bucket.location().name(),
                      bucket.createdAt(),
                      PolicyColumn.write(bucket.policy()),
                      bucket.cors(),
                      bucket.audit().word(),
                      bucket.deletion() == null ? null : bucket.deletion().purgeAt(),
                      bucket.deletion() != null && bucket.deletion().purging()),
              row ->
                  new Bucket(
                      row.id("id"),
                      row.id("tenant_id"),
                      row.id("project_id"),
                      row.text("name"),
                      row.location(),
                      row.instant("created_at"),
                      PolicyColumn.read(row.text("policy")),
                      row.optionalText("cors"),
                      AuditMode.named(row.text("audit")),
                      row.optionalInstant("purge_at") == null
                          ? null
                          : new Bucket.Deletion(row.instant("purge_at"), row.flag("purging")))),
          new EntityTable<>(
              Membership.class,
              "memberships",
              List.of("group_id", "account_id", "expires_at"),
              membership ->
                  row(membership.groupId(), membership.accountId(), membership.expiresAt()),
              row ->
                  new Membership(
                      row.id("id"), row.id("group_id"), row.id("account_id"), expiry(row))),
          new EntityTable<>(
              Permit.class,
              "permits",
              List.of("group_id", "role", "resource_id"),
              permit -> row(permit.groupId(), permit.role().id(), permit.resourceId()),
              row ->
                  new Permit(
                      row.id("id"),
                      row.id("group_id"),
                      PolicyColumn.role(row.text("role")),
                      row.id("resource_id"))),
          new EntityTable<>(
              AccessKey.class,
              "access_keys",
              List.of(
                  "access_key_id",
                  "account_id",
                  "project_id",
                  "sealed_secret",
                  "active",
                  "created_at",
                  "expires_at",
                  "id_generated",
                  "self_service"),
              key ->
                  row(
                      key.accessKeyId(),
                      key.accountId(),
                      key.projectId(),
                      key.sealedSecret(),
                      key.active(),
                      key.createdAt(),
                      key.expiresAt(),
                      key.idGenerated(),
                      key.selfService()),
              row ->
                  new AccessKey(
                      row.id("id"),
                      row.text("access_key_id"),
                      row.id("account_id"),
                      row.id("project_id"),
                      row.text("sealed_secret"),
                      row.flag("active"),
                      row.instant("created_at"),
                      expiry(row),
                      row.flag("id_generated"),
                      row.flag("self_service"))),
          new EntityTable<>(
              AuthorizedKey.class,
              "authorized_keys",
              List.of("account_id", "public_key", "created_at", "expires_at"),
              key -> row(key.accountId(), key.publicKey(), key.createdAt(), key.expiresAt()),
              row ->
                  new AuthorizedKey(
                      row.id("id"),
                      row.id("account_id"),
                      row.text("public_key"),
                      row.instant("created_at"),
                      expiry(row))),
          new EntityTable<>(
              Trust.class, "trusts", TrustColumns.NAMES, TrustColumns::write, TrustColumns::read),
          new EntityTable<>(
              Boundary.class,
              "boundaries",
              List.of("account_id", "holder_id", "document"),
              boundary -> row(boundary.accountId(), boundary.holderId(), boundary.document()),
              row ->
                  new Boundary(
                      row.id("id"),
                      row.id("account_id"),
                      row.id("holder_id"),
                      row.text("document"))),
          new EntityTable<>(
              SessionRevocation.class,
              "session_revocations",
              List.of("account_id", "holder_id", "mark"),
              revocation -> row(revocation.accountId(), revocation.holderId(), revocation.mark()),
              row ->
                  new SessionRevocation(
                      row.id("id"), row.id("account_id"), row.id("holder_id"), row.number("mark"))),
          PeopleTables.PROVIDER_GROUPS,
          PeopleTables.USER_LINKS,
          PeopleTables.MAPPED_MEMBERSHIPS,
          PeopleTables.LOGINS);

  private EntityTables() {}

  static EntityTable<?> of(Entity entity) {
    if (entity instanceof Membership membership && !membership.isDirect()) {
      return PeopleTables.MAPPED_MEMBERSHIPS;
    }
    return IN_ORDER.stream()
        .filter(table -> table.type().isInstance(entity))
        .findFirst()
        .orElseThrow();
  }

  private static List<@Nullable Object> row(@Nullable Object... values) {
    return Arrays.asList(values);
  }

  /** Reads an expiry. An earlier release could store years that the API cannot express. */
  private static @Nullable Instant expiry(ResultRow row) throws SQLException {
    Instant stored = row.optionalInstant("expires_at");
    return stored == null ? null : Durations.writable(stored);
  }
}
