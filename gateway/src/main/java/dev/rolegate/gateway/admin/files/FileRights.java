package dev.rolegate.gateway.admin.files;

import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.AwsRequest;
import dev.rolegate.s3.operation.Need;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.policy.RequestContext;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the S3 port would let a caller do in one bucket. The page uses it only to choose its
 * controls. A policy can have 100,000 paths, so do not use this on an event loop.
 */
public record FileRights(Actor actor, Bucket bucket, RequestContext context) {
  private static final int MAX_PLACES = 100;

  /** How many names that come from a policy's paths are tried against the caller's rights. */
  private static final int MAX_TRIED = 200;

  /** Stands for the name of a file that is yet to be chosen. */
  private static final String SOME_NAME = "file";

  /**
   * What the caller may do where a prefix leads.
   *
   * @param upload whether a file can be put directly into the prefix's folder
   * @param download whether any file under the prefix can be downloaded
   * @param places the folders and files there that the caller's rules name. A listing does not show
   *     a folder that is still empty, or that the caller may only upload to.
   */
  public record InFolder(boolean list, boolean upload, boolean download, List<String> places) {
    public static final InFolder NOTHING = new InFolder(false, false, false, List.of());
  }

  /** What the caller may do with a file, or with a folder if the key ends in a slash. */
  public record OnKey(
      boolean download,
      boolean delete,
      boolean listVersions,
      boolean downloadVersion,
      boolean restore) {
    public static final OnKey NOTHING = new OnKey(false, false, false, false, false);
  }

  /** Empty alike if the bucket does not exist and if the caller has nothing to do with it. */
  public static Optional<FileRights> of(Actor actor, String bucketName, RequestContext context) {
    return actor
        .world()
        .liveBucket(bucketName)
        .filter(bucket -> bucket.tenantId().equals(actor.account().tenantId()))
        .filter(bucket -> actor.decider().grantsAnythingOn(actor.account(), bucket))
        .map(bucket -> new FileRights(actor, bucket, context));
  }

  public InFolder inFolder(String prefix) {
    return new InFolder(
        allows(FileRequest.list(bucket.name(), prefix)),
        mayUploadInto(prefix.substring(0, prefix.lastIndexOf('/') + 1)),
        allows(Permission.STORAGE_OBJECTS_DOWNLOAD, new Keys.SomeUnder(prefix)),
        placesUnder(prefix));
  }

  public OnKey onKey(String key) {
    String name = bucket.name();
    if (key.endsWith("/")) {
      Keys all = new Keys.Under(key);
      boolean delete =
          allows(Permission.STORAGE_OBJECTS_DELETE, all)
              && allows(Permission.STORAGE_OBJECTS_LIST, all);
      return new OnKey(false, delete, false, false, false);
    }
    return key.isEmpty()
        ? OnKey.NOTHING
        : new OnKey(
            allows(FileRequest.download(name, key)),
            allows(FileRequest.delete(name, key)),
            mayListVersions(key),
            allows(FileRequest.downloadVersion(name, key)),
            allows(FileRequest.restore(name, key)));
  }

  public boolean mayListVersions(String prefix) {
    return allows(FileRequest.listVersions(bucket.name(), prefix));
  }

  /** Tries an ordinary name, and the names that rules such as {@code in/report-*} ask for. */
  private boolean mayUploadInto(String folder) {
    Stream<String> named =
        pathsFor(Permission.STORAGE_OBJECTS_UPLOAD)
            .flatMap(path -> path.under(folder).stream())
            .filter(start -> start.length() > folder.length())
            .filter(start -> start.indexOf('/', folder.length()) < 0);
    return Stream.concat(Stream.of(folder + SOME_NAME), named.limit(MAX_TRIED))
        .anyMatch(key -> allows(FileRequest.upload(bucket.name(), key)));
  }

  private List<String> placesUnder(String prefix) {
    return Stream.of(
            Permission.STORAGE_OBJECTS_LIST,
            Permission.STORAGE_OBJECTS_DOWNLOAD,
            Permission.STORAGE_OBJECTS_UPLOAD)
        .flatMap(
            permission ->
                pathsFor(permission)
                    .flatMap(path -> placeOf(path, prefix).stream())
                    .filter(
                        place ->
                            place.endsWith("/")
                                || permission == Permission.STORAGE_OBJECTS_DOWNLOAD)
                    .distinct()
                    .limit(MAX_TRIED)
                    .filter(place -> isWithinBoundaries(permission, keysOf(place))))
        .distinct()
        .sorted()
        .limit(MAX_PLACES)
        .toList();
  }

  /** The next folder on the way from the prefix to the path, or the one file that the path is. */
  private static Optional<String> placeOf(RulePath path, String prefix) {
    return path.under(prefix)
        .flatMap(
            start -> {
              int slash = start.indexOf('/', prefix.length());
              return slash >= 0
                  ? Optional.of(start.substring(0, slash + 1))
                  : Optional.of(start)
                      .filter(key -> !key.endsWith("/"))
                      .filter(key -> path.covers(key) && !path.coversAllUnder(key));
            });
  }

  private static Keys keysOf(String place) {
    return place.endsWith("/") ? new Keys.SomeUnder(place) : new Keys.One(place);
  }

  private Stream<RulePath> pathsFor(Permission permission) {
    return actor.decider().pathsByRules(actor.account(), permission, bucket).stream();
  }

  /** Asks what the S3 port's authorizer asks. */
  private boolean allows(FileRequest request) {
    Operation operation;
    try {
      operation = request.operation();
    } catch (S3Exception unusableKey) {
      return false;
    }
    return actor.caller().boundaries().refusal(AwsRequest.of(operation), context).isEmpty()
        && Need.of(operation).stream()
            .allMatch(
                need -> actor.decider().decide(need.asQuestion(actor.account(), bucket)).allowed());
  }

  private boolean allows(Permission permission, Keys keys) {
    return isWithinBoundaries(permission, keys)
        && actor
            .decider()
            .decide(new Question(actor.account(), permission, bucket, keys))
            .allowed();
  }

  private boolean isWithinBoundaries(Permission permission, Keys keys) {
    return AwsRequest.standingFor(permission, bucket.name(), keys)
        .filter(request -> actor.caller().boundaries().refusal(request, context).isEmpty())
        .isPresent();
  }
}
