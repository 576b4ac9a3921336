package dev.rolegate.gateway.jobs.maintenance;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * After a restore, hides each bucket that was created on its store after the backup. It is a
 * different bucket with the same name, and may belong to another tenant.
 */
public final class RecreatedBuckets {
  private static final Logger LOG = LoggerFactory.getLogger(RecreatedBuckets.class);
  private static final String BACKED_UP_AT = "backed-up-at";

  private RecreatedBuckets() {}

  /**
   * Records the backup's time. A restored state that has not been checked yet keeps its older time.
   */
  static void noteBackup(Database backup, Instant now) {
    if (backup.fact(BACKED_UP_AT, () -> "").isEmpty()) {
      backup.setFact(BACKED_UP_AT, now.toString());
    }
  }

  /** Acts only at the first start after a restore, and then fails unless every store responds. */
  public static void hideAfterRestore(Database database, Management management, Stores stores) {
    String backedUpAt = database.fact(BACKED_UP_AT, () -> "");
    if (backedUpAt.isEmpty()) {
      return;
    }
    for (ConnectedStore store : stores.all()) {
      try {
        store.requireAnswer();
        hideNewer(store, Instant.parse(backedUpAt), management);
      } catch (StoreFailure failure) {
        throw Problem.unavailable(
            "the first start after a restore needs every store: " + failure.getMessage());
      }
    }
    database.setFact(BACKED_UP_AT, "");
  }

  /**
   * Amazon updates a bucket's creation date when its settings change, so older contents overrule
   * that date.
   */
  private static void hideNewer(ConnectedStore store, Instant backedUpAt, Management management) {
    store
        .buckets()
        .creationDates()
        .forEach(
            (name, date) ->
                management
                    .state()
                    .world()
                    .bucketAt(new Location(store.name(), name))
                    .filter(bucket -> date.isAfter(backedUpAt))
                    .filter(bucket -> !store.buckets().provesAge(name, date, backedUpAt))
                    .ifPresent(bucket -> hide(bucket, management)));
  }

  private static void hide(Bucket bucket, Management management) {
    LOG.warn(
        "The bucket {} is dated after the backup and holds nothing older, so it may be someone"
            + " else's, and is hidden: undelete it if it is the same",
        bucket.name());
    management.changeAsSystem(
        "restore",
        draft ->
            draft.put(
                draft.view().get(Bucket.class, bucket.id()).withDeletion(Bucket.Deletion.ON_HOLD)));
  }
}
