package dev.rolegate.gateway.accessfile;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Buckets;
import dev.rolegate.gateway.text.Value;

/** The section {@code buckets}. */
record BucketSection(Draft draft, Actor actor, Mentions mentions) {
  Bucket bucket(String name, Value entry) {
    entry.allowOnly("project", "policy");
    Bucket existing =
        actor
            .world()
            .bucket(name)
            .filter(
                bucket ->
                    actor.may(Permission.STORAGE_BUCKETS_VIEW, bucket)
                        && bucket.tenantId().equals(actor.tenant().id()))
            .orElse(null);
    return existing == null ? create(name, entry) : update(existing, entry);
  }

  private Bucket create(String name, Value entry) {
    Value projectName = entry.get("project");
    Project project =
        projectName.blame(
            () ->
                projectName
                    .optionalText()
                    .map(
                        text ->
                            actor.resolve(
                                Project.class,
                                Kind.PROJECT.qualify(text),
                                Permission.STORAGE_BUCKETS_CREATE))
                    .orElseGet(actor::keyProject));
    if (!entry.get("policy").items().isEmpty()) {
      actor.require(Permission.STORAGE_BUCKET_POLICIES_MODIFY, project);
    }
    return Buckets.add(draft, actor, project, name, policy(entry.get("policy")));
  }

  private Bucket update(Bucket bucket, Value entry) {
    String project = actor.nameOf(actor.world().get(Project.class, bucket.projectId()));
    if (entry
        .get("project")
        .optionalText()
        .filter(text -> !Kind.PROJECT.qualify(text).equals(project))
        .isPresent()) {
      throw entry
          .get("project")
          .invalid("bucket/" + bucket.name() + " is in " + project + ", and a bucket cannot move");
    }
    // An empty `policy:` is given too, and takes every rule away.
    if (!entry.fields().containsKey("policy")) {
      return bucket;
    }
    actor.require(Permission.STORAGE_BUCKET_POLICIES_VIEW, bucket);
    Policy policy = policy(entry.get("policy"));
    if (!policy.equals(bucket.policy())) {
      actor.require(Permission.STORAGE_BUCKET_POLICIES_MODIFY, bucket);
    }
    return entry.get("policy").blame(() -> draft.put(bucket.withPolicy(policy)));
  }

  private Policy policy(Value rules) {
    Policy policy = PolicyFormat.read(rules, actor);
    policy.groupIds().forEach(mentions::add);
    return policy;
  }
}
