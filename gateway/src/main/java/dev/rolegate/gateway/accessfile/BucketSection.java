package dev.rolegate.gateway.accessfile;

import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.auditing.AuditActs;
import dev.rolegate.gateway.bucket.BucketActs;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Permits;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.text.Value;

/** The section {@code buckets}. */
record BucketSection(Draft draft, Actor actor, Mentions mentions, Stores stores) {
  Bucket bucket(String name, Value entry) {
    entry.allowOnly("project", "store", "policy", "audit");
    Value store = entry.get("store");
    Value project = entry.get("project");
    Bucket bucket =
        actor
            .find("bucket/" + name)
            .filter(actor::mayView)
            .map(Bucket.class::cast)
            .orElseGet(
                () ->
                    BucketActs.add(
                        draft,
                        actor,
                        name,
                        project.optionalText(),
                        store.blame(() -> stores.chosen(store.optionalText()).name())));
    BucketActs.requireLive(bucket);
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
    Value audit = entry.get("audit");
    AuditMode mode =
        audit.blame(() -> audit.optionalText().map(AuditMode::named).orElse(bucket.audit()));
    Bucket audited =
        mode == bucket.audit()
            ? bucket
            : audit.blame(() -> AuditActs.setMode(draft, actor, bucket, mode));
    // An empty `policy:` is given too, and takes every rule away.
    return entry.has("policy")
        ? entry.get("policy").blame(() -> policy(audited, entry.get("policy")))
        : audited;
  }

  private Bucket policy(Bucket bucket, Value rules) {
    actor.require(Permission.STORAGE_BUCKET_POLICIES_VIEW, bucket);
    Policy policy = PolicyFormat.read(rules, actor);
    policy.groupIds().forEach(mentions::add);
    return policy.equals(bucket.policy())
        ? bucket
        : Permits.setPolicy(draft, actor, bucket, policy);
  }
}
