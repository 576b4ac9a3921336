package dev.rolegate.gateway.state.audit;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import org.jspecify.annotations.Nullable;

/**
 * What was acted on. Its ids determine who may view the event.
 *
 * @param key an object's key, or a listing's prefix
 */
public record EventTarget(
    Id tenantId,
    @Nullable Id projectId,
    @Nullable Id resourceId,
    String resource,
    @Nullable String key) {
  private static final int MAX_CHARS = 1024;

  public EventTarget {
    resource = cut(resource);
    key = key == null || key.isEmpty() ? null : cut(key);
  }

  public static EventTarget of(World world, Resource resource) {
    return new EventTarget(
        resource.tenantId(),
        resource.projectId(),
        resource.id(),
        ResourceNames.of(world, resource),
        null);
  }

  /** Something that is not known to exist in the tenant. */
  public static EventTarget named(Id tenantId, String resource) {
    return new EventTarget(tenantId, null, null, resource, null);
  }

  public EventTarget withKey(String objectKey) {
    return new EventTarget(tenantId, projectId, resourceId, resource, objectKey);
  }

  /** Truncates text that a caller chose. */
  public static String cut(String text) {
    return text.length() <= MAX_CHARS
        ? text
        : text.substring(
                0,
                Character.isHighSurrogate(text.charAt(MAX_CHARS - 1)) ? MAX_CHARS - 1 : MAX_CHARS)
            + "…";
  }
}
