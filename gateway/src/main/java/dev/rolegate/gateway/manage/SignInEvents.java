package dev.rolegate.gateway.manage;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Ground;
import dev.rolegate.gateway.audit.Origin;
import dev.rolegate.gateway.audit.Target;
import dev.rolegate.gateway.state.SignIns;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The audit events of the console's sign-ins and links, whose keys are in the world. */
public record SignInEvents(World world, Instant now) {
  private static final int ID_DIGITS = 24;

  public Event began(SignIns.SignIn signIn, Origin origin) {
    return event(signIn, true, holder(signIn, origin), null);
  }

  /** Its holder has signed out, used the link, or pushed it out with newer ones. */
  public Event ended(SignIns.SignIn signIn, Origin origin) {
    return event(signIn, false, holder(signIn, origin), null);
  }

  /**
   * It went along with a change to its key or its account.
   *
   * @param author as each tenant may know them
   */
  public Event ended(SignIns.SignIn signIn, Function<Id, Author> author, @Nullable Ground ground) {
    return event(signIn, false, author, ground);
  }

  private Function<Id, Author> holder(SignIns.SignIn signIn, Origin origin) {
    return tenantId ->
        Author.holding(world.get(AccessKey.class, signIn.keyId()), world, tenantId, origin);
  }

  private Event event(
      SignIns.SignIn signIn, boolean began, Function<Id, Author> author, @Nullable Ground ground) {
    AccessKey key = world.get(AccessKey.class, signIn.keyId());
    Target target = Target.of(world, world.resource(key.accountId()));
    String kind = signIn.link() ? "console-link" : "sign-in";
    ObjectNode fields =
        JsonNodeFactory.instance
            .objectNode()
            .put("id", kind + "-" + signIn.digest().substring(0, ID_DIGITS))
            .put("access_key_id", key.accessKeyId())
            .put("expires_at", signIn.expiresAt().toString());
    return Event.ofChange(
        now,
        kind + (began ? ".create" : ".delete"),
        author.apply(target.tenantId()),
        target,
        ground,
        began ? null : fields,
        began ? fields : null);
  }
}
