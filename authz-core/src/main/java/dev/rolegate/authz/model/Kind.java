package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Permission;
import java.util.regex.Pattern;

/** The kinds of resource, each with the word that starts its names and the form of those names. */
public enum Kind {
  TENANT("tenant"),
  PROJECT("project"),
  USER("user"),
  SERVICE_ACCOUNT("service-account"),
  GROUP("group"),
  BUCKET("bucket"),
  SERVICE_RESOURCE("resource");

  private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,62}");
  private static final Pattern ADDRESS = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._@+'-]{0,253}");

  private final String word;

  Kind(String word) {
    this.word = word;
  }

  public String word() {
    return word;
  }

  /** Turns {@code ml} into {@code project/ml}, and leaves a full name or an id as it is. */
  public String qualify(String text) {
    // A service account's short name starts with its project, which may be named service-account.
    boolean full =
        text.startsWith(word + "/")
            && (this != SERVICE_ACCOUNT || text.indexOf('/', word.length() + 1) > 0);
    return full || Id.hasFormOfOne(text) ? text : word + "/" + text;
  }

  /** Whether the permission, held on a resource of this kind, has anything there to act on. */
  public boolean givesUseTo(Permission permission) {
    String id = permission.id();
    boolean onItself = id.startsWith("iam." + word + "s.") && !id.endsWith(".create");
    return onItself
        || id.startsWith("iam.permits.")
        || id.startsWith("audit.")
        || switch (this) {
          case TENANT -> true;
          case PROJECT -> !id.matches("iam\\.(tenants|users|projects)\\..*");
          case USER, SERVICE_ACCOUNT -> id.startsWith("iam.access-keys.");
          case GROUP -> false;
          case BUCKET ->
              permission.isStorage()
                  && permission != Permission.STORAGE_BUCKETS_CREATE
                  && !id.startsWith("storage.transfers.");
          case SERVICE_RESOURCE -> !permission.isStorage() && !id.startsWith("iam.");
        };
  }

  public Id newId() {
    return Id.random(word);
  }

  void checkName(String name) {
    if (Id.hasFormOfOne(name)) {
      throw new ModelException(
          "\"%s\" is not a valid %s name: it has the form of an id".formatted(name, word));
    }
    if (!(this == USER ? ADDRESS : PLAIN).matcher(name).matches()) {
      String form =
          this == USER ? "254 letters, digits and . _ - @ + '" : "63 letters, digits and . _ -";
      throw new ModelException(
          "\"%s\" is not a valid %s name: start with a letter or a digit, and use up to %s"
              .formatted(name, word, form));
    }
  }
}
