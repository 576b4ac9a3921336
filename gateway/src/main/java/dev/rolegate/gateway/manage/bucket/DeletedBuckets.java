package dev.rolegate.gateway.manage.bucket;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.Optional;

/** Shows the progress of a deleted bucket's purge, and undeletes buckets. Every method blocks. */
public record DeletedBuckets(Management management, BucketProvisioning buckets, Purges purges) {
  public Purges.Progress progressOf(Bucket bucket) {
    return purges.of(bucket.id());
  }

  /** Tries a stuck purge again at the next run. */
  public void hurry(Bucket bucket) {
    purges.count(bucket.id(), 0, 0);
  }

  /** Restores a deleted bucket, or what is left of one whose purge is blocked. */
  public Bucket undelete(Requester requester, String name) {
    Bucket named =
        management.rehearse(
            requester, (draft, actor) -> BucketActions.undelete(draft, actor, name));
    try (Leases.Lease lease = leaseOn(named)) {
      return management.transact(
          requester,
          (transaction, actor) -> {
            boolean purging = isPurging(transaction.draft().view().find(Bucket.class, named.id()));
            Bucket bucket = BucketActions.undelete(transaction.draft(), actor, named.id().value());
            if (purging) {
              requireHeldUp(bucket);
            }
            Purges.forget(transaction, bucket.id());
            lease.check();
            return bucket;
          });
    }
  }

  private void requireHeldUp(Bucket bucket) {
    String purged = "bucket/" + bucket.name() + " is being purged";
    if (purges.isUnanswered(bucket.id())) {
      throw Problem.conflict(
          purged + ", and its store has not answered the last delete: try again once it answers");
    } else if (progressOf(bucket).obstacle() == null) {
      throw Problem.conflict(
          purged + ", and can be brought back only if its store blocks the purge");
    }
  }

  public static boolean isPurging(Optional<Bucket> bucket) {
    return bucket.map(Bucket::deletion).filter(Bucket.Deletion::purging).isPresent();
  }

  /** Each step of a purge that deletes holds this lease, and so does an undelete. */
  public Leases.Lease leaseOn(Bucket bucket) {
    return buckets.leases().take("the purge of " + bucket.id().value());
  }
}
