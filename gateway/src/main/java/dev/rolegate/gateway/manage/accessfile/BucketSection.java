package dev.rolegate.gateway.manage.accessfile;

import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.PermitActions;
import dev.rolegate.gateway.manage.audit.AuditActions;
import dev.rolegate.gateway.manage.bucket.BucketActions;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.text.DocumentValue;

/** The section {@code buckets}. */
record BucketSection(Draft draft, Actor actor, NamedEntities mentions, Stores stores) {
  Bucket bucket(String name, DocumentValue entry) {
    entry.allowOnly("project", "store", "policy", "audit");
    DocumentValue store = entry.get("store");
    DocumentValue project = entry.get("project");
    Bucket bucket =
        actor
            .find("bucket/" + name)
            .filter(actor::mayView)
            .map(Bucket.class::cast)
            .orElseGet(
                () ->
                    BucketActions.add(
                        draft,
                        actor,
                        name,
                        project.optionalText(),
                        store.blame(() -> stores.chosen(store.optionalText()).name())));
    BucketActions.requireLive(bucket);
    if (!project.isAbsent()
        && actor
            .find(Kind.PROJECT.qualify(project.text()))
            .filter(named -> named.id().equals(bucket.projectId()))
            .isEmpty()) {
      throw project.invalid(
          "bucket/"
              + name
              + " is in "
              + actor.nameOf(bucket.projectId())
              + ", and a bucket cannot move");
    }
    if (!store.isAbsent() && !store.text().equals(bucket.location().store())) {
      throw store.invalid(
          "bucket/"
              + name
              + " is on the store "
              + bucket.location().store()
              + ", and only a transfer can move it");
    }
    DocumentValue audit = entry.get("audit");
    AuditMode mode =
        audit.blame(() -> audit.optionalText().map(AuditMode::named).orElse(bucket.audit()));
    Bucket audited =
        mode == bucket.audit()
            ? bucket
            : audit.blame(() -> AuditActions.setMode(draft, actor, bucket, mode));
    // An empty `policy:` counts as given, and removes every rule.
    return entry.has("policy")
        ? entry.get("policy").blame(() -> policy(audited, entry.get("policy")))
        : audited;
  }

  private Bucket policy(Bucket bucket, DocumentValue rules) {
    actor.require(Permission.STORAGE_BUCKET_POLICIES_VIEW, bucket);
    Policy policy = PolicyFormat.read(rules, actor);
    policy.groupIds().forEach(mentions::add);
    return policy.equals(bucket.policy())
        ? bucket
        : PermitActions.setPolicy(draft, actor, bucket, policy);
  }
}
