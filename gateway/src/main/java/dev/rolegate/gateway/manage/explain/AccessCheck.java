package dev.rolegate.gateway.manage.explain;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.Need;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Checks whether an account may do something. Anyone may check their own access. Checking another
 * account requires {@code iam.permits.view} on each resource involved.
 *
 * @param accountName the caller's own if empty, and {@code anonymous} for a caller without a key
 */
public record AccessCheck(Actor actor, Optional<String> accountName) {
  private static final String ANONYMOUS = "anonymous";

  /** The account's name, once a check has shown that the caller may ask about it. */
  public String account() {
    Account account = subject();
    return account == null ? ANONYMOUS : actor.nameOf(account);
  }

  public CheckedPermission permission(
      Permission permission, String resource, Optional<String> key) {
    return check(permission, resource, key.<Keys>map(Keys.One::new).orElse(Keys.ALL));
  }

  /**
   * Checks each permission that an S3 operation requires, as for a real request.
   *
   * @param resource the bucket; for CreateBucket, the project
   * @param key the object's key, or a listing's prefix
   * @param source {@code BUCKET/KEY}, for a copy
   */
  public List<CheckedPermission> operation(
      OperationType asked, String resource, Optional<String> key, Optional<String> source) {
    if (asked == OperationType.LIST_BUCKETS) {
      throw Problem.invalid("ListBuckets needs no permission, only a working key");
    }
    if (asked == OperationType.CREATE_BUCKET) {
      if (!resource.startsWith(Kind.PROJECT.word())) {
        throw Problem.invalid(
            "CreateBucket is decided on the key's project: name that, as project/NAME");
      }
      return List.of(check(requireNonNull(asked.permission()), resource, Keys.ALL));
    }
    // Each key of a batch is decided as a single delete.
    OperationType type =
        asked == OperationType.DELETE_OBJECTS && key.isPresent()
            ? OperationType.DELETE_OBJECT
            : asked;
    String bucket = actor.find(resource).filter(actor::mayView).map(actor::nameOf).orElse(resource);
    if (!bucket.startsWith("bucket/")) {
      throw Problem.invalid(
          type.s3Name() + " is checked on a bucket: name the resource as bucket/NAME");
    }
    if (type.isOnObject() && key.orElse("").isEmpty()) {
      throw Problem.invalid(type.s3Name() + " is checked on one object: give its key (--key)");
    }
    if (type.isCopy() != source.isPresent()) {
      throw Problem.invalid(
          type.s3Name()
              + (type.isCopy() ? " needs a source, BUCKET/KEY (--source)" : " takes no source"));
    }
    try {
      Operation operation =
          Operation.example(
              type, bucket.substring("bucket/".length()), key.orElse(""), source.orElse(null));
      return Need.of(operation).stream()
          .map(
              need ->
                  hiddenIfDeleted(
                      check(need.permission(), "bucket/" + need.bucket(), need.keys()), need))
          .toList();
    } catch (S3Exception refused) {
      throw Problem.invalid("no such request can be made: " + refused.getMessage());
    }
  }

  /** S3 requests do not reach a deleted bucket, whatever their permissions. */
  private CheckedPermission hiddenIfDeleted(CheckedPermission checked, Need need) {
    return checked.allowed() && actor.world().liveBucket(need.bucket()).isEmpty()
        ? new CheckedPermission(
            false,
            checked.resource() + " is deleted",
            checked.permission(),
            checked.resource(),
            List.of(),
            null)
        : checked;
  }

  private CheckedPermission check(Permission permission, String resourceName, Keys keys) {
    if (!isOwn()) {
      Resource resource = actor.resolve(Resource.class, resourceName, Permission.IAM_PERMITS_VIEW);
      return CheckedPermission.of(actor, new Question(subject(), permission, resource, keys));
    }
    // Another tenant's bucket is found only for what its anonymous rules allow.
    Optional<Resource> found =
        actor
            .find(resourceName)
            .or(
                () ->
                    resourceName.startsWith("bucket/")
                        ? actor.world().liveBucket(resourceName.substring("bucket/".length()))
                        : Optional.empty());
    Optional<CheckedPermission> checked =
        found.map(
            resource ->
                CheckedPermission.of(
                    actor, new Question(actor.account(), permission, resource, keys)));
    if (checked.filter(CheckedPermission::allowed).isPresent()
        || found.filter(actor::mayView).isPresent()) {
      return checked.orElseThrow();
    }
    if (actor.may(Permission.IAM_PERMITS_VIEW, actor.scopeOf(resourceName))) {
      actor.named(Resource.class, resourceName);
    }
    return CheckedPermission.unseen(actor, permission, resourceName, keys);
  }

  private boolean isOwn() {
    return accountName.filter(name -> name.equals(ANONYMOUS) || !actor.isSelf(name)).isEmpty();
  }

  private @Nullable Account subject() {
    if (isOwn()) {
      return actor.account();
    }
    return accountName
        .filter(name -> !name.equals(ANONYMOUS))
        .map(name -> actor.named(Account.class, name))
        .orElse(null);
  }
}
