package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives roles on some paths of a bucket.
 *
 * @param groupId the group that it serves, or null for everyone, signed or not
 * @param userPaths further paths, which differ for each user and give a service account nothing
 */
public record Rule(
    List<RulePath> paths, List<Role> roles, @Nullable Id groupId, List<UserPath> userPaths) {
  public static final int MAX_PATHS = 100;

  public Rule {
    paths = List.copyOf(paths);
    roles = List.copyOf(roles);
    userPaths = List.copyOf(userPaths);
    int count = paths.size() + userPaths.size();
    if (count == 0 || count > MAX_PATHS) {
      throw new ModelException("a rule takes 1 to %d paths, not %d".formatted(MAX_PATHS, count));
    }
    if (groupId == null && !userPaths.isEmpty()) {
      throw new ModelException("user_paths need a group: an anonymous caller has no name");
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

  /** A rule whose paths are the same for everyone whom it serves. */
  public Rule(List<RulePath> paths, List<Role> roles, @Nullable Id groupId) {
    this(paths, roles, groupId, List.of());
  }

  /** Its paths for one caller, who is null if anonymous. */
  public List<RulePath> pathsOf(@Nullable Account account) {
    if (userPaths.isEmpty() || !(account instanceof User user)) {
      return paths;
    }
    List<RulePath> all = new ArrayList<>(paths.size() + userPaths.size());
    all.addAll(paths);
    for (UserPath path : userPaths) {
      RulePath own = path.of(user);
      if (own != null) {
        all.add(own);
      }
    }
    return all;
  }

  public boolean isAnonymous() {
    return groupId == null;
  }
}
