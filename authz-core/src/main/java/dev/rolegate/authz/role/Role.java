package dev.rolegate.authz.role;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A named set of permissions: those of its sub-roles, and the ones it adds. */
public enum Role {
  STORAGE_OBJECT_VIEWER("storage.object-viewer"),
  STORAGE_OBJECT_LISTER("storage.object-lister"),
  STORAGE_VIEWER("storage.viewer", STORAGE_OBJECT_VIEWER, STORAGE_OBJECT_LISTER),
  STORAGE_UPLOADER("storage.uploader"),
  STORAGE_OBJECT_EDITOR("storage.object-editor", STORAGE_VIEWER, STORAGE_UPLOADER),
  STORAGE_EDITOR("storage.editor", STORAGE_OBJECT_EDITOR),
  STORAGE_BUCKET_POLICY_EDITOR("storage.bucket-policy-editor"),
  MYSTERYBOX_PAYLOAD_VIEWER("mysterybox.payload-viewer"),
  DSR_ADMIN("dsr.admin"),
  AUDITLOGS_AUDIT_EVENT_VIEWER("auditlogs.audit-event-viewer"),
  AUDITLOGS_AUDIT_EVENT_EXPORTER("auditlogs.audit-event-exporter"),
  AUDITOR("auditor"),
  VIEWER("viewer", AUDITOR, STORAGE_VIEWER),
  EDITOR("editor", VIEWER, STORAGE_EDITOR),
  ADMIN(
      "admin",
      EDITOR,
      STORAGE_BUCKET_POLICY_EDITOR,
      MYSTERYBOX_PAYLOAD_VIEWER,
      DSR_ADMIN,
      AUDITLOGS_AUDIT_EVENT_VIEWER,
      AUDITLOGS_AUDIT_EVENT_EXPORTER);

  static {
    // Sub-roles are declared first, so each is complete by the time it is read.
    for (Role role : values()) {
      role.granted.addAll(OwnPermissions.of(role));
      role.subRoles.forEach(subRole -> role.granted.addAll(subRole.granted));
    }
  }

  private final String id;

  @SuppressWarnings("ImmutableEnumChecker") // Filled once, as the class is loaded.
  private final EnumSet<Permission> granted = EnumSet.noneOf(Permission.class);

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Role> subRoles;

  Role(String id, Role... subRoles) {
    this.id = id;
    this.subRoles = List.of(subRoles);
  }

  public static Optional<Role> named(String id) {
    return Arrays.stream(values()).filter(role -> role.id.equals(id)).findFirst();
  }

  /** The role that has the permission and the fewest others. A tie goes to the read-only role. */
  public static Role smallestWith(Permission permission) {
    return Arrays.stream(values())
        .filter(role -> role.grants(permission))
        .min(Comparator.comparingInt(Role::weight))
        .orElseThrow();
  }

  /**
   * The role's size. Whoever edits a bucket's policy can grant themselves its objects, so those
   * permissions count too.
   */
  private int weight() {
    int objects = this == STORAGE_BUCKET_POLICY_EDITOR ? STORAGE_OBJECT_EDITOR.weight() : 0;
    return permissions().size() + objects;
  }

  public String id() {
    return id;
  }

  public List<Role> subRoles() {
    return subRoles;
  }

  public Set<Permission> permissions() {
    return Collections.unmodifiableSet(granted);
  }

  public boolean grants(Permission permission) {
    return granted.contains(permission);
  }

  /** Whether this is {@code other}, or has it among its sub-roles at any depth. */
  public boolean includes(Role other) {
    return this == other || subRoles.stream().anyMatch(subRole -> subRole.includes(other));
  }

  @Override
  public String toString() {
    return id;
  }
}
