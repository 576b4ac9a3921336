package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Role;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives roles on some paths of a bucket.
 *
 * @param groupId the group that it serves, or null for everyone, signed or not
 */
public record Rule(List<RulePath> paths, List<Role> roles, @Nullable Id groupId) {
  public static final int MAX_PATHS = 100;

  public Rule {
    paths = List.copyOf(paths);
    roles = List.copyOf(roles);
    if (paths.isEmpty() || paths.size() > MAX_PATHS) {
      throw new ModelException(
          "a rule takes 1 to %d paths, not %d".formatted(MAX_PATHS, paths.size()));
    }
    if (roles.isEmpty()) {
      throw new ModelException("a rule takes at least one role");
    }
    Role widest = groupId == null ? Role.STORAGE_VIEWER : Role.STORAGE_EDITOR;
    for (Role role : roles) {
      if (!widest.includes(role)) {
        throw new ModelException(
            "%s rule cannot give %s: use one of %s"
                .formatted(
                    groupId == null ? "an anonymous" : "a",
                    role,
                    Arrays.stream(Role.values()).filter(widest::includes).toList()));
      }
    }
  }

  public boolean isAnonymous() {
    return groupId == null;
  }
}
