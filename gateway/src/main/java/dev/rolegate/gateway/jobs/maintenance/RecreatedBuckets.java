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
 * After a restore, hides each bucket that its store made after the backup. That is another bucket
 * of the same name, and perhaps another tenant's.
 */
public final class RecreatedBuckets {
  private static final Logger LOG = LoggerFactory.getLogger(RecreatedBuckets.class);
  private static final String BACKED_UP_AT = "backed-up-at";

  private RecreatedBuckets() {}

  /** A state that has been restored and not yet checked keeps its older date. */
  static void noteBackup(Database backup, Instant now) {
    if (backup.fact(BACKED_UP_AT, () -> "").isEmpty()) {
      backup.setFact(BACKED_UP_AT, now.toString());
    }
  }

  /** Does nothing, except at the first start after a restore. That one needs every store. */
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

  /** Amazon moves a bucket's date when its settings change, so what it holds has the last word. */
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
