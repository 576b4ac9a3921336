package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.role.Role;

/** An answer, with the permit or rule behind it. */
public sealed interface Decision {
  default boolean allowed() {
    return !(this instanceof Refused);
  }

  /** Allowed by a permit of one of the account's groups. */
  record ByPermit(Permit permit) implements Decision {}

  /** Allowed by a rule of the bucket's policy, through one of its roles and one of its paths. */
  record ByRule(Bucket bucket, Rule rule, Role role, RulePath path) implements Decision {
    /** The rule's position in the policy, counted from 1. */
    public int number() {
      return bucket.policy().rules().indexOf(rule) + 1;
    }
  }

  /** Not allowed. */
  enum Refused implements Decision {
    /** No permit and no rule gives the permission. */
    NOT_GRANTED,
    /** The account is blocked. */
    BLOCKED,
    /** The bucket is deleted, so nobody reaches its objects. */
    DELETED,
    /** The resource belongs to another tenant, and must appear not to exist. */
    OTHER_TENANT
  }
}
