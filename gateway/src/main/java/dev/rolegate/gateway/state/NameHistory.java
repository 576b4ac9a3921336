package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * Remembers the groups and grants that a name lost when its owner was deleted, and what has been
 * created under that name since. Every method blocks.
 */
public record NameHistory(Database database) {
  /**
   * How long a lost membership or grant is remembered. A reuse of the name is remembered for as
   * long as the new entity exists.
   */
  private static final Duration MEMORY = Duration.ofDays(365);

  /**
   * An entity that reuses a name, created by someone who could not have granted what that name had.
   *
   * @param entityId the resource itself, or a key of the account
   */
  public record Namesake(Id entityId, Id makerId, Id resourceId) {}

  public static void addFormerPlace(
      ModelTransaction transaction, Id tenantId, String name, Id placeId, Instant now) {
    ResultRow.execute(
        transaction.handle, "DELETE FROM former_places WHERE lost_at < ?", now.minus(MEMORY));
    ResultRow.execute(
        transaction.handle,
        "INSERT INTO former_places (tenant_id, name, place_id, lost_at) VALUES (?, ?, ?, ?) ON"
            + " CONFLICT (tenant_id, name, place_id) DO UPDATE SET lost_at = excluded.lost_at",
        tenantId,
        name,
        placeId,
        now);
  }

  public static List<Id> formerPlaces(
      ModelTransaction transaction, Id tenantId, String name, Instant now) {
    return ResultRow.select(
        transaction.handle,
        row -> row.id("place_id"),
        "SELECT place_id FROM former_places WHERE tenant_id = ? AND name = ? AND lost_at >= ?",
        tenantId,
        name,
        now.minus(MEMORY));
  }

  public static void addNamesake(ModelTransaction transaction, Id tenantId, Namesake namesake) {
    ResultRow.execute(
        transaction.handle,
        "INSERT INTO namesakes (entity_id, maker_id, resource_id, tenant_id) VALUES (?, ?, ?, ?) ON"
            + " CONFLICT (entity_id, maker_id) DO NOTHING",
        namesake.entityId(),
        namesake.makerId(),
        namesake.resourceId(),
        tenantId);
  }

  public static void removeNamesake(ModelTransaction transaction, Id entityId) {
    ResultRow.execute(transaction.handle, "DELETE FROM namesakes WHERE entity_id = ?", entityId);
  }

  public List<Namesake> namesakesIn(Id tenantId) {
    return database.select(
        row -> new Namesake(row.id("entity_id"), row.id("maker_id"), row.id("resource_id")),
        "SELECT * FROM namesakes WHERE tenant_id = ?",
        tenantId);
  }
}
