package dev.rolegate.gateway.manage.bucket;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.operation.BucketNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;

/** Finds out which of a store's buckets can be adopted. Every method blocks. */
record AdoptableBuckets(ConnectedStore store, World world, BucketJournal journal) {
  /** Each bucket that the store lists is either adopted or skipped. */
  BucketProvisioning.Adoption ofAll() {
    BucketProvisioning.Adoption adoption =
        new BucketProvisioning.Adoption(new ArrayList<>(), new TreeMap<>());
    Map<String, StoreBuckets.Listed> all = store.buckets().all();
    // Read after the listing, so that it includes a scratch bucket that was created meanwhile.
    List<Location> scratch = journal.scratchBuckets(store.name());
    all.forEach(
        (name, listed) ->
            BucketNames.fault(name)
                .or(() -> obstacleHere(name, scratch))
                .or(() -> obstacleInTheStore(name, listed))
                .ifPresentOrElse(
                    obstacle -> adoption.skipped().put(name, obstacle),
                    () -> adoption.adopted().add(name)));
    return adoption;
  }

  /** Fails unless the store has every one of them. */
  BucketProvisioning.Adoption of(List<String> names) {
    BucketProvisioning.Adoption adoption =
        new BucketProvisioning.Adoption(new ArrayList<>(), new TreeMap<>());
    List<Location> scratch = journal.scratchBuckets(store.name());
    for (String name : new TreeSet<>(names)) {
      Optional<String> fault = BucketNames.fault(name);
      if (fault.isPresent()) {
        throw Problem.invalid(fault.get());
      }
      Optional<String> obstacle = obstacleHere(name, scratch);
      if (obstacle.isPresent()) {
        adoption.skipped().put(name, obstacle.get());
      } else {
        requireInTheStore(name);
        adoption.adopted().add(name);
      }
    }
    return adoption;
  }

  private Optional<String> obstacleHere(String name, List<Location> scratch) {
    Location location = new Location(store.name(), name);
    if (scratch.contains(location)) {
      return Optional.of("it is a scratch bucket of the gateway");
    }
    return world
        .bucketAt(location)
        .map(Bucket::name)
        .map(known -> "it is already here" + (known.equals(name) ? "" : ", as " + known))
        .or(
            () ->
                world
                    .bucket(name)
                    .map(
                        other ->
                            "a bucket on the store "
                                + other.location().store()
                                + " has that name"));
  }

  /**
   * Why the store will not serve the bucket, if it will not. Some stores serve a bucket whatever
   * region they report for it, so a trial listing decides.
   */
  private Optional<String> obstacleInTheStore(String name, StoreBuckets.Listed listed) {
    if (store.client().store().embedded() || region().equals(listed.region())) {
      return Optional.empty();
    }
    return switch (store.buckets().presenceOf(name)) {
      case PRESENT, DENIED -> Optional.empty();
      case ABSENT -> Optional.of("the store lists it, and then says that it has no such bucket");
      case OTHER_REGION ->
          Optional.of(
              "it is in "
                  + (listed.region() == null ? "another region" : "the region " + listed.region())
                  + ", and this store is set to "
                  + region());
    };
  }

  private void requireInTheStore(String name) {
    StoreBuckets.Presence presence = store.buckets().presenceOf(name);
    if (presence == StoreBuckets.Presence.ABSENT) {
      throw Problem.notFound("the store has no bucket " + name);
    } else if (presence == StoreBuckets.Presence.OTHER_REGION) {
      throw Problem.conflict(
          "the bucket " + name + " is in another region, and this store is set to " + region());
    } else if (presence == StoreBuckets.Presence.DENIED && !store.buckets().provesToHave(name)) {
      throw Problem.unavailable(
          "the store "
              + store.name()
              + " answers AccessDenied, and does not tell whether it has a bucket "
              + name
              + ": check its key, and that it may list that bucket");
    }
  }

  private String region() {
    return store.client().store().region();
  }
}
