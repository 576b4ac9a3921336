package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.Sample;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.ServiceResource;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;

/** A random world of two tenants, built through additions and removals, and questions about it. */
final class GeneratedWorld {
  private static final List<String> PATHS =
      List.of("*", "a/*", "a*", "a/b", "?/*", "a/?", "b/?*", "??");
  private static final List<String> KEYS =
      List.of("", "a", "a/", "a/b", "a/bc", "ab", "b/c", "b//", "😀/x", "/a");
  private static final List<Role> ROLES = List.of(Role.values());
  private static final List<Permission> PERMISSIONS = List.of(Permission.values());

  private final Random random;
  private final Draft draft = new Draft(new World());
  private final List<Resource> resources = new ArrayList<>();

  GeneratedWorld(long seed) {
    random = new Random(seed);
    populate(new Sample(draft, "one"));
    populate(new Sample(draft, "two"));
    for (int i = 0; i < 2; i++) {
      Resource gone = pick(resources);
      if (gone instanceof Account || gone instanceof Group || gone instanceof Bucket) {
        draft.remove((Entity) gone);
        resources.remove(gone);
      }
    }
    resources.replaceAll(resource -> draft.view().resource(resource.id()));
  }

  World world() {
    return draft.snapshot();
  }

  Question question() {
    Account account = random.nextInt(8) == 0 ? null : pick(only(Account.class, resources));
    Permission permission =
        random.nextInt(4) == 0
            ? pick(PERMISSIONS)
            : pick(PERMISSIONS.stream().filter(Permission::isStorage).toList());
    Resource resource =
        random.nextBoolean() ? pick(resources) : pick(only(Bucket.class, resources));
    Keys keys =
        pick(
            List.of(
                Keys.ANY,
                new Keys.One(pick(KEYS)),
                new Keys.Under(pick(KEYS)),
                new Keys.SomeUnder(pick(KEYS))));
    return new Question(account, permission, resource, keys);
  }

  private void populate(Sample sample) {
    List<Project> projects = List.of(sample.founding.project(), sample.project("ml"));
    List<Resource> own = new ArrayList<>(projects);
    own.add(sample.founding.tenant());
    for (int i = 0; i < 3; i++) {
      own.add(sample.group("g" + i, random.nextBoolean() ? null : pick(projects)));
      own.add(
          draft.put(
              new User(Kind.USER.newId(), sample.tenantId(), "u" + i, random.nextInt(8) == 0)));
      own.add(
          draft.put(
              new ServiceAccount(
                  Kind.SERVICE_ACCOUNT.newId(), sample.tenantId(), pick(projects).id(), "s" + i)));
      own.add(sample.bucket(pick(projects), sample.founding.tenant().name() + i));
      own.add(new ServiceResource(pick(projects), "compute.instances", "vm" + i));
    }
    own.add(sample.founding.admins());
    for (Group group : only(Group.class, own)) {
      grant(group, own.stream().filter(group::mayReach).toList());
      for (Account account : only(Account.class, own)) {
        if (random.nextInt(group.name().equals("admins") ? 12 : 2) == 0) {
          Instant expiry =
              random.nextBoolean() ? null : Sample.NOW.plusSeconds(random.nextInt(3) - 1L);
          draft.put(new Membership(Id.random("membership"), group.id(), account.id(), expiry));
        }
      }
    }
    resources.addAll(own);
  }

  private void grant(Group group, List<Resource> reachable) {
    for (Role role : ROLES) {
      if (random.nextInt(5) == 0 && !group.name().equals("admins")) {
        draft.put(Permit.of(group, role, pick(reachable)));
      }
    }
    for (Bucket named : only(Bucket.class, reachable)) {
      Bucket bucket = draft.view().get(Bucket.class, named.id());
      boolean anonymous = random.nextInt(6) == 0;
      Role widest = anonymous ? Role.STORAGE_VIEWER : Role.STORAGE_EDITOR;
      List<Role> roles = ROLES.stream().filter(widest::includes).toList();
      List<Rule> rules = new ArrayList<>(bucket.policy().rules());
      rules.add(
          new Rule(
              List.of(new RulePath(pick(PATHS)), new RulePath(pick(PATHS))),
              List.of(pick(roles), pick(roles)),
              anonymous ? null : group.id()));
      draft.put(bucket.withPolicy(new Policy(rules)));
    }
  }

  private <T> T pick(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  static <T> List<T> only(Class<T> type, Collection<?> values) {
    return values.stream().filter(type::isInstance).map(type::cast).toList();
  }
}
