package dev.rolegate.gateway.manage.bucket;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.operation.BucketNames;
import java.time.Duration;
import java.util.Optional;

/** The actions on buckets that change only the access model. */
public final class BucketActions {
  public static final Duration DEFAULT_TTL = Duration.ofDays(7);

  private BucketActions() {}

  /**
   * Adds a bucket to the draft. Only an action that runs through {@link
   * BucketProvisioning#changeCreating} may call this.
   */
  public static Bucket add(
      Draft draft, Actor actor, String name, Optional<String> projectName, String store) {
    Project project =
        actor.resolve(
            Project.class,
            projectName
                .map(Kind.PROJECT::qualify)
                .orElseGet(() -> actor.nameOf(actor.keyProject())),
            Permission.STORAGE_BUCKETS_CREATE);
    BucketNames.fault(name)
        .ifPresent(
            fault -> {
              throw Problem.invalid(fault);
            });
    return draft.put(Bucket.in(project, name, actor.now()).at(new Location(store, name)));
  }

  /** Hides the bucket, and schedules its purge. A very short grace period counts as none. */
  public static Bucket delete(Draft draft, Actor actor, String name, Duration ttl) {
    Bucket bucket = resolve(actor, name, Permission.STORAGE_BUCKETS_DELETE);
    if (ttl.compareTo(DEFAULT_TTL) < 0) {
      actor.require(Permission.STORAGE_BUCKETS_PURGE, bucket);
    }
    requireLive(bucket);
    return draft.put(bucket.withDeletion(new Bucket.Deletion(actor.now().plus(ttl), false)));
  }

  /** Only {@link DeletedBuckets#undelete} may commit this, since a purge may be under way. */
  static Bucket undelete(Draft draft, Actor actor, String name) {
    Bucket bucket = resolve(actor, name, Permission.STORAGE_BUCKETS_UNDELETE);
    if (!bucket.isDeleted()) {
      throw Problem.conflict("bucket/" + bucket.name() + " is not deleted");
    }
    return draft.put(bucket.withDeletion(null));
  }

  /** Begins the purge, which goes on in the background. */
  public static Bucket purge(Draft draft, Actor actor, String name) {
    Bucket bucket = resolve(actor, name, Permission.STORAGE_BUCKETS_PURGE);
    return draft.put(bucket.withDeletion(new Bucket.Deletion(actor.now(), true)));
  }

  public static void requireLive(Bucket bucket) {
    if (bucket.isDeleted()) {
      throw Problem.conflict(
          "bucket/" + bucket.name() + " is deleted: undelete it, or purge it to free its name");
    }
  }

  private static Bucket resolve(Actor actor, String name, Permission permission) {
    return actor.resolve(Bucket.class, Kind.BUCKET.qualify(name), permission);
  }
}
