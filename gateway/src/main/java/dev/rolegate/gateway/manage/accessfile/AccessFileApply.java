package dev.rolegate.gateway.manage.accessfile;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.NameLookup;
import dev.rolegate.gateway.manage.TrustActions;
import dev.rolegate.gateway.manage.people.ProviderActions;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.text.DocumentValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Applies an access file. It adds and updates what the file names, and checks the permission for
 * each step.
 */
public record AccessFileApply(
    DocumentValue file,
    boolean prune,
    AccessKeyActions keys,
    TrustActions trusts,
    ProviderActions providers,
    Stores stores,
    ReusedNameCheck namesakes)
    implements Management.Act<AccessFileApply.Outcome> {
  /** The changes, and any warnings about them. */
  public record Outcome(List<ChangeDescription> changes, List<String> warnings) {}

  @Override
  public Outcome on(Draft draft, Actor actor) {
    file.allowOnly(
        "projects",
        "users",
        "service_accounts",
        "groups",
        "buckets",
        "access_keys",
        "authorized_keys",
        "self_service_keys");
    if (prune) {
      actor.require(Permission.IAM_PERMITS_DELETE, actor.tenant());
    }
    World before = draft.snapshot();
    NamedEntities mentions = new NamedEntities();
    AccountSections accounts = new AccountSections(draft, actor, mentions);
    GroupSection groups = new GroupSection(draft, actor, mentions, providers);
    BucketSection buckets = new BucketSection(draft, actor, mentions, stores);

    // Each step refers only to what the steps before it made.
    if (prune || file.has("self_service_keys")) {
      DocumentValue life = file.get("self_service_keys");
      life.blame(() -> accounts.selfServiceKeys(life));
    }
    each("projects", accounts::project);
    each("users", accounts::user);
    each("service_accounts", accounts::serviceAccount);
    eachNamed("groups", groups::group);
    eachNamed("buckets", buckets::bucket);
    eachNamed("groups", groups::grants);
    each("access_keys", entry -> accounts.accessKey(entry, keys));
    SignInSections signIns = new SignInSections(draft, actor, mentions, trusts);
    each("authorized_keys", signIns::authorizedKey);
    each("service_accounts", signIns::trust);
    each("users", entry -> accounts.boundary(entry, AccountSections.userName(entry)));
    each(
        "service_accounts",
        entry -> accounts.boundary(entry, AccountSections.serviceAccountName(entry)));
    if (prune) {
      Question pruning =
          new Question(actor.account(), Permission.IAM_PERMITS_DELETE, actor.tenant());
      mentions.removeTheRest(
          draft,
          actor,
          requireNonNull(DecidingGrant.of(new Decider(before, actor.now()), pruning)));
    }

    List<Change> changes = draft.changes();
    List<String> warnings = new ArrayList<>(namesakes.check(file, changes, before, actor));
    warnings.addAll(
        NameLookup.warnings(
            changes.stream()
                .flatMap(
                    change ->
                        change.after() instanceof Permit permit
                            ? Stream.of(permit.role())
                            : Stream.empty())));
    return new Outcome(ChangeDescription.of(changes, before, draft.view()), warnings);
  }

  private void each(String section, Function<DocumentValue, ?> step) {
    file.get(section).items().forEach(entry -> entry.blame(() -> step.apply(entry)));
  }

  private void eachNamed(String section, BiFunction<String, DocumentValue, Entity> step) {
    file.get(section).fields().forEach((name, entry) -> entry.blame(() -> step.apply(name, entry)));
  }
}
