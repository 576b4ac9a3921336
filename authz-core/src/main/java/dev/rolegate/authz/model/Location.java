package dev.rolegate.authz.model;

/** Where a bucket's objects are: a store by its configured name, and the bucket's name there. */
public record Location(String store, String name) {
  public static final String DEFAULT_STORE = "default";
}
