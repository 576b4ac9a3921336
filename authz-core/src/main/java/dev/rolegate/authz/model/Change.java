package dev.rolegate.authz.model;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One entity before and after a change. Before is null for a creation, and after is null for a
 * removal.
 */
public record Change(@Nullable Entity before, @Nullable Entity after) {
  /** The entity as it last stood. */
  public Entity entity() {
    return after != null ? after : requireNonNull(before);
  }
}
