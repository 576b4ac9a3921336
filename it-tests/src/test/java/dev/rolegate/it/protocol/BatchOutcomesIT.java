package dev.rolegate.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;

/** The audit log has each key's own outcome of a batch delete. */
class BatchOutcomesIT extends OnEveryStore {
  private List<String> outcomes(String name, boolean quiet, String... objects) {
    gateway.cli("audit", "mode", name, "writes").ok();
    String id =
        gateway
            .raw("POST", "/" + name + "?delete")
            .body(
                "<Delete><Quiet>"
                    + quiet
                    + "</Quiet><Object>"
                    + String.join("</Object><Object>", objects)
                    + "</Object></Delete>")
            .send()
            .ok()
            .headers()
            .get("x-amz-request-id");
    Unchecked.await(
        "the events", () -> gateway.admin().events("request_id=" + id).size() >= objects.length);
    List<String> told = new ArrayList<>();
    for (JsonNode event : gateway.admin().events("request_id=" + id)) {
      told.add(
          Stream.of("key", "version_id", "outcome", "error")
              .map(field -> event.findPath(field).asText("-"))
              .collect(Collectors.joining(" ")));
    }
    return told;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLockedAndAFreeVersionOfOneKey(boolean quiet) {
    site.assume(Feature.OBJECT_LOCK);
    String name = Scratch.name();
    s3.createBucket(create -> create.bucket(name).objectLockEnabledForBucket(true));
    String held =
        s3.putObject(
                put -> put.bucket(name).key("k").objectLockLegalHoldStatus("ON"),
                RequestBody.fromString("1"))
            .versionId();
    String free =
        s3.putObject(put -> put.bucket(name).key("k"), RequestBody.fromString("2")).versionId();

    assertThat(
            outcomes(
                name,
                quiet,
                "<Key>k</Key><VersionId>" + held + "</VersionId>",
                "<Key>k</Key><VersionId>" + free + "</VersionId>"))
        .containsExactlyInAnyOrder(
            "k " + held + " refused AccessDenied", "k " + free + " allowed -");
    assertThat(site.stored(name, "k")).asString().isEqualTo("1");
  }

  @Test
  void aConditionThatFailsIsNoRefusal() {
    put("stale", "1");
    put("plain", "2");

    assertThat(outcomes(bucket, false, "<Key>stale</Key><ETag>0123</ETag>", "<Key>plain</Key>"))
        .containsExactlyInAnyOrder("stale - failed PreconditionFailed", "plain - allowed -");
    assertThat(keys()).containsExactly("stale");
  }
}
