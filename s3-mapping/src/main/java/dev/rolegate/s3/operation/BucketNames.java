package dev.rolegate.s3.operation;

import dev.rolegate.authz.model.Id;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** The names that a bucket may be created or adopted under. */
public final class BucketNames {
  private static final Pattern LABELS =
      Pattern.compile("[a-z0-9]([a-z0-9-]*[a-z0-9])?(\\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)*");
  private static final Pattern ADDRESS = Pattern.compile("\\d+\\.\\d+\\.\\d+\\.\\d+");

  /** Stores serve their own administration under these paths. */
  private static final Set<String> RESERVED = Set.of("minio", "admin", "swift", "auth", "info");

  private BucketNames() {}

  /** Why the name cannot be used, if it cannot. */
  public static Optional<String> fault(String name) {
    if (name.length() < 3
        || name.length() > 63
        || !LABELS.matcher(name).matches()
        || ADDRESS.matcher(name).matches()) {
      return Optional.of(
          "\""
              + name
              + "\" is not a valid bucket name: use 3 to 63 lower-case letters, digits, dots and"
              + " hyphens, with a letter or digit at each end and around each dot, and not an IP"
              + " address");
    }
    if (Id.hasFormOfOne(name)) {
      return Optional.of("the bucket name \"" + name + "\" is reserved: it has the form of an id");
    }
    return RESERVED.contains(name)
        ? Optional.of(
            "the bucket name \"" + name + "\" is reserved: stores use that path themselves")
        : Optional.empty();
  }
}
