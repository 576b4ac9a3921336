package dev.rolegate.authz.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.Sample;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Holds the decider against a reference that uses no index and matches paths by regex. */
class DeciderPropertiesTest {
  @Property(tries = 200, seed = "20261220")
  void decidesAsTheNaiveReferenceDoesAndNamesATrueGround(@ForAll long seed) {
    GeneratedWorld generated = new GeneratedWorld(seed);
    World world = generated.world();
    Decider decider = new Decider(world, Sample.NOW);
    Set<Boolean> outcomes = new HashSet<>();

    // A world that grants little takes more questions to show both outcomes.
    for (int i = 0; i < 300 || (outcomes.size() < 2 && i < 30_000); i++) {
      Question question = generated.question();
      List<Object> grounds = grounds(world.entities(), question);
      Decision decision = decider.decide(question);

      assertThat(decision.allowed()).as("%s", question).isEqualTo(!grounds.isEmpty());
      if (decision instanceof Decision.ByPermit allowed) {
        assertThat(grounds).contains(allowed.permit());
      } else if (decision instanceof Decision.ByRule allowed) {
        assertThat(grounds).contains(List.of(allowed.rule(), allowed.role(), allowed.path()));
      }
      outcomes.add(decision.allowed());
    }
    assertThat(outcomes).as("the world exercises both outcomes").hasSize(2);
  }

  /** Every permit, and every rule with its role and path, that allows what is asked. */
  private static List<Object> grounds(Collection<Entity> entities, Question question) {
    Account account = question.account();
    if (account != null && account.blocked()) {
      return List.of();
    }
    List<Id> groups =
        GeneratedWorld.only(Membership.class, entities).stream()
            .filter(m -> account != null && m.accountId().equals(account.id()))
            .filter(m -> m.expiresAt() == null || m.expiresAt().isAfter(Sample.NOW))
            .map(Membership::groupId)
            .toList();
    Resource resource = question.resource();
    List<Id> above = Arrays.asList(resource.id(), resource.projectId(), resource.tenantId());

    List<Object> grounds = new ArrayList<>();
    GeneratedWorld.only(Permit.class, entities).stream()
        .filter(permit -> groups.contains(permit.groupId()) && above.contains(permit.resourceId()))
        .filter(permit -> permit.role().permissions().contains(question.permission()))
        .forEach(grounds::add);
    for (Rule rule :
        resource instanceof Bucket bucket ? bucket.policy().rules() : List.<Rule>of()) {
      for (Role role : rule.roles()) {
        for (RulePath path : rule.paths()) {
          if ((rule.groupId() == null || groups.contains(rule.groupId()))
              && role.permissions().contains(question.permission())
              && serves(path.text(), question)) {
            grounds.add(List.of(rule, role, path));
          }
        }
      }
    }
    return grounds;
  }

  private static boolean serves(String path, Question question) {
    String permission = question.permission().id();
    if (!permission.matches("storage\\.(objects|multipart)\\..*")) {
      return permission.equals("storage.buckets.view")
          || (permission.equals("storage.bucket-settings.view") && path.equals("*"));
    }
    String regex = path.replace("?", "[^/]").replace("*", ".*");
    if (question.keys() instanceof Keys.SomeUnder under) {
      Matcher matcher = Pattern.compile(regex).matcher(under.prefix());
      return matcher.matches() || matcher.hitEnd();
    }
    if (question.keys() instanceof Keys.Under under) {
      return under.prefix().matches(regex) && (under.prefix() + "/any/longer/key").matches(regex);
    }
    return !(question.keys() instanceof Keys.One one) || one.key().matches(regex);
  }
}
