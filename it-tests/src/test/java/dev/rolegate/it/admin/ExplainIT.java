package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ExplainIT {
  private final Gateway gateway = Sites.embedded().gateway();
  private final String name = Scratch.name();
  private final String user = "user/" + name;

  @BeforeEach
  void grant() {
    gateway
        .admin()
        .apply(
            """
            users: [%1$s]
            groups: {%1$s: {members: [user/%1$s], permits: [{role: storage.object-lister, resource: bucket/%1$s}]}}
            buckets:
              %1$s:
                policy:
                  - {paths: [team/*], roles: [storage.uploader], group: %1$s}
                  - {paths: [public/*], roles: [storage.object-viewer], anonymous: {}}
            """
                .formatted(name))
        .ok();
  }

  @Test
  void checkAgreesWithRealRequests() {
    Key key = gateway.admin().newKey(user);
    for (String object : List.of("team/k", "public/k", "other")) {
      String path = "/" + name + "/" + object;
      Map.of(
              "'GetObject'",
              gateway.raw("GET", path),
              "'PutObject'",
              gateway.raw("PUT", path),
              "'DeleteObject'",
              gateway.raw("DELETE", path),
              "'CreateMultipartUpload'",
              gateway.raw("POST", path + "?uploads"),
              "'ListObjectsV2'",
              gateway.raw("GET", "/" + name + "?list-type=2&prefix=" + object),
              "'HeadBucket'",
              gateway.raw("HEAD", "/" + name),
              "'GetBucketAcl'",
              gateway.raw("GET", "/" + name + "?acl"),
              "'CopyObject', 'source': '" + name + "/public/s'",
              gateway.raw("PUT", path).header("x-amz-copy-source", name + "/public/s"),
              "'CopyObject', 'source': '" + name + "/team/s'",
              gateway.raw("PUT", path).header("x-amz-copy-source", name + "/team/s"))
          .forEach(
              (operation, request) -> {
                JsonNode verdict =
                    gateway
                        .as(key)
                        .post(
                            "/v1/check",
                            "{'resource': 'bucket/%s', 'key': '%s', 'operation': %s}"
                                .formatted(name, object, operation))
                        .ok();
                assertThat(verdict.get("allowed").asBoolean())
                    .as("%s on %s: %s", operation, object, verdict)
                    .isEqualTo(request.key(key).send().status() != 403);
              });
    }
  }

  @Test
  void checkShowsTheChainAndItsSmallestGrantIsEnough() {
    String[] check = {
      "check",
      "--account",
      user,
      "--operation",
      "CopyObject",
      "--resource",
      "bucket/" + name,
      "--key",
      "team/k",
      "--source",
      name + "/secret"
    };

    String refused = gateway.cli(check).out();

    assertThat(refused)
        .startsWith("refused: ")
        .contains(
            "  "
                + user
                + "\n    is in group/"
                + name
                + "\n      has storage.uploader on \"team/*\" by rule 1",
            "{paths: [\"secret\"], roles: [storage.object-viewer], group: GROUP}");
    gateway
        .cli(
            refused
                .substring(refused.indexOf("permit create"))
                .strip()
                .replace("GROUP", name)
                .split(" ", -1))
        .ok();
    assertThat(gateway.cli(check).ok())
        .contains("has storage.object-viewer on bucket/" + name + " by permit-");
  }

  @Test
  void whoCanAndWhatCanListEveryWayIn() {
    assertThat(
            gateway
                .cli("who-can", "bucket/" + name)
                .ok()
                .lines()
                .map(line -> line.replaceAll(" +", " ")))
        .contains(
            "everyone download public/* storage.object-viewer bucket/" + name + " (no key needed)",
            "group/admins list,download,upload,delete,manage * admin tenant"
                + " service-account/default/admin",
            "group/%1$s upload team/* storage.uploader bucket/%1$s user/%1$s".formatted(name))
        .noneMatch(line -> line.startsWith("group/auditors"));
    assertThat(
            gateway
                .cli("who-can", name, "--key", "team/k", "-o", "json")
                .json()
                .findValuesAsText("source"))
        .contains("rule 1")
        .doesNotContain("rule 2");
    assertThat(gateway.cli("what-can", user, "-o", "json").json().findValues("roles"))
        .map(JsonNode::toString)
        .containsExactly("[\"storage.object-lister\"]", "[\"storage.uploader\"]");
  }

  @Test
  void aViewerLearnsThatARuleDecidedAndNotItsPaths() {
    AdminApi viewer = gateway.as(gateway.admin().keyWith("viewer", "bucket/" + name));

    JsonNode verdict =
        viewer
            .post(
                "/v1/check",
                "{'account': '%s', 'permission': 'storage.objects.upload', 'resource': 'bucket/%s', 'key': 'team/k'}"
                    .formatted(user, name))
            .ok();

    assertThat(verdict.get("allowed").asBoolean()).isTrue();
    assertThat(verdict.toString() + viewer.get("/v1/who-can?bucket=" + name).ok())
        .doesNotContain("team/*", "public/*");
  }
}
