package dev.rolegate.it.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Decision;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.UserPath;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.signature.Claim;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Keyring;
import dev.rolegate.s3.signature.Secret;
import dev.rolegate.s3.signature.Signer;
import dev.rolegate.s3.signature.Verifier;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** JMH cases for the decision and the signatures. */
public class Micro {
  /** The model of {@link Scale}, with one question for each key, in a random order. */
  @State(Scope.Thread)
  public static class Model {
    @Param({"1000", "10000", "100000"})
    public int keys;

    Decider decider;
    final List<Question> questions = new ArrayList<>();
    int turn;

    @Setup
    public void build() {
      Draft draft = new Draft(new World());
      Project project = Founding.ofTenant(draft, "default").project();
      List<Bucket> buckets =
          IntStream.range(0, keys / 10)
              .mapToObj(n -> draft.put(Bucket.in(project, "bucket" + n, Instant.EPOCH)))
              .toList();
      List<Group> groups =
          IntStream.range(0, keys / 10)
              .mapToObj(
                  n -> draft.put(new Group(Kind.GROUP.newId(), project.tenantId(), null, "g" + n)))
              .toList();
      Bucket ruled =
          draft.put(
              buckets
                  .get(0)
                  .withPolicy(
                      new Policy(
                          IntStream.range(0, keys / 100)
                              .mapToObj(
                                  n ->
                                      new Rule(
                                          List.of(new RulePath("g" + 10 * n + "/*")),
                                          List.of(Role.STORAGE_VIEWER),
                                          groups.get(10 * n).id()))
                              .toList())));
      for (int n = 0; n < keys; n++) {
        User user = draft.put(new User(Kind.USER.newId(), project.tenantId(), "u" + n, false));
        Bucket bucket = buckets.get(Scale.bucketOf(n, buckets.size()));
        draft.put(Membership.of(groups.get(n / 10), user));
        draft.put(Permit.of(groups.get(n / 10), Role.STORAGE_OBJECT_EDITOR, bucket));
        questions.add(
            new Question(
                user,
                Permission.STORAGE_OBJECTS_DOWNLOAD,
                n / 10 % 10 == 0 ? ruled : bucket,
                new Keys.One("g" + n / 10 + "/small")));
      }
      Collections.shuffle(questions, new Random(keys));
      decider = new Decider(draft.snapshot(), Instant.EPOCH);
      assertThat(questions).allMatch(question -> decider.decide(question).allowed());
    }
  }

  /** People under one rule with a user path, who ask in a random order. */
  @State(Scope.Thread)
  public static class HomeFolders {
    static final int PEOPLE = 10_000;
    Decider decider;
    final List<Question> questions = new ArrayList<>();
    int turn;

    @Setup
    public void build() {
      Draft draft = new Draft(new World());
      Project project = Founding.ofTenant(draft, "default").project();
      Group staff = draft.put(new Group(Kind.GROUP.newId(), project.tenantId(), null, "staff"));
      ProviderGroup mapping =
          draft.put(new ProviderGroup(Id.random("provider-group"), staff.id(), "company", "staff"));
      Bucket home =
          draft.put(
              Bucket.in(project, "home", Instant.EPOCH)
                  .withPolicy(
                      new Policy(
                          List.of(
                              new Rule(
                                  List.of(),
                                  List.of(Role.STORAGE_OBJECT_EDITOR),
                                  staff.id(),
                                  List.of(new UserPath("{user}/*")))))));
      for (int n = 0; n < PEOPLE; n++) {
        User user =
            draft.put(
                new User(
                    Kind.USER.newId(), project.tenantId(), "person" + n + "@example.com", false));
        draft.put(UserLink.of(user, "https://sso.example.com", "sub" + n));
        draft.put(Membership.of(mapping, user.id(), Instant.MAX));
        questions.add(
            new Question(
                user,
                Permission.STORAGE_OBJECTS_DOWNLOAD,
                home,
                new Keys.One(user.name() + "/small")));
      }
      Collections.shuffle(questions, new Random(PEOPLE));
      decider = new Decider(draft.snapshot(), Instant.EPOCH);
      assertThat(questions).allMatch(question -> decider.decide(question).allowed());
    }
  }

  /** One signed GET. */
  @State(Scope.Thread)
  public static class Signed {
    final Instant now = Instant.now();
    final Credentials credentials = new Credentials("KEY", new Secret("secret"));
    final Keyring keyring = new Keyring(credentials.secret());
    final Signer signer = new Signer("us-east-1", "s3");
    final Verifier verifier = new Verifier("s3");
    final RequestHead request =
        RequestHead.parse("GET", "/bucket/key", Headers.of(sign().entrySet()));

    Map<String, String> sign() {
      return signer.sign(
          credentials,
          "GET",
          "/bucket/key",
          "",
          Map.of("host", "s3.example.com"),
          Digests.EMPTY_SHA256,
          now);
    }
  }

  @Benchmark
  public Decision decide(Model model) {
    model.turn = (model.turn + 1) % model.keys;
    return model.decider.decide(model.questions.get(model.turn));
  }

  @Benchmark
  public Decision decideByUserPath(HomeFolders model) {
    model.turn = (model.turn + 1) % HomeFolders.PEOPLE;
    return model.decider.decide(model.questions.get(model.turn));
  }

  @Benchmark
  public Object verify(Signed signed) {
    return signed.verifier.verify(
        signed.request, Claim.of(signed.request).orElseThrow(), signed.keyring, signed.now);
  }

  @Benchmark
  public Object sign(Signed signed) {
    return signed.sign();
  }
}
