package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.util.List;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;

class BucketLifeIT extends OnEveryStore {
  private AdminApi.Answer act(Key key, String verb, String body) {
    return gateway.as(key).post("/v1/buckets/" + bucket + "/" + verb, body);
  }

  @Test
  void aDeletedBucketIsHiddenKeepsItsNameAndComesBackWhole() {
    put("team/k", "kept");
    Key team = gateway.admin().keyByRule(bucket, "storage.viewer", "team/*");
    Key editor = gateway.admin().keyWith("storage.editor", "bucket/" + bucket);
    String other = gateway.admin().newBucket();

    assertThat(act(editor, "delete", "{'ttl_seconds': 604799}").problem())
        .contains("lacks storage.buckets.purge");
    assertThat(act(editor, "delete", "").ok().get("state").asText()).isEqualTo("deleted");

    assertRefused(
        "404 NoSuchBucket",
        raw("GET", "/team/k").key(team),
        raw("PUT", "/k"),
        raw("DELETE", ""),
        gateway.raw("PUT", "/" + other + "/k").header("x-amz-copy-source", bucket + "/team/k"));
    assertRefused("409 BucketAlreadyExists", raw("PUT", ""));
    assertThat(gateway.s3(editor).listBuckets().buckets()).isEmpty();
    assertThat(gateway.admin().apply("buckets: {" + bucket + ": {}}").problem())
        .startsWith("409")
        .contains("undelete");
    assertThat(List.of(act(editor, "undelete", ""), act(editor, "purge", "")))
        .map(AdminApi.Answer::status)
        .containsOnly(403);

    assertThat(gateway.cli("bucket", "undelete", bucket).ok()).contains("is back");
    assertThat(List.of(team, editor))
        .map(key -> raw("GET", "/team/k").key(key).send().body())
        .containsOnly("kept");
  }

  @Test
  void aPurgeRemovesEveryObjectVersionAndUploadAndFreesTheName() {
    if (site.has(Feature.VERSIONS)) {
      s3.putBucketVersioning(
          put -> put.bucket(bucket).versioningConfiguration(config -> config.status("Enabled")));
    }
    List.of("k", "k", "a b+%2F&é/x", "gone").forEach(key -> put(key, "x"));
    if (site.has(Feature.CONTROL_CHARACTERS)) {
      put("line\nfeed\u0001", "x");
    }
    put("dir/", "");
    s3.deleteObject(delete -> delete.bucket(bucket).key("gone"));
    raw(
            "PUT",
            "/deep/open?partNumber=1&uploadId="
                + raw("POST", "/deep/open?uploads").send().all("UploadId").get(0))
        .body("x")
        .send()
        .ok();
    Key former = gateway.admin().keyWith("editor", "bucket/" + bucket);

    Program.Result purge = gateway.cli(former.variables(), "bucket", "purge", bucket);

    assertThat(purge.ok()).isEqualTo("Purged bucket/" + bucket + ".\n");
    assertThat(purge.err()).contains("Purging: ");
    s3.createBucket(create -> create.bucket(bucket));
    assertThat(keys()).isEmpty();
    assertThat(s3.listMultipartUploads(list -> list.bucket(bucket)).uploads()).isEmpty();
    assertRefused("403 AccessDenied", raw("PUT", "/k").key(former));
  }

  @Test
  void aBucketIsPurgedByItselfWhenItsTimeIsUp() {
    put("k", "x");

    gateway.cli("bucket", "delete", bucket, "--ttl", "1s").ok();

    Unchecked.await(
        "the purge", () -> gateway.admin().get("/v1/buckets/" + bucket).status() == 404);
    assertThat(raw("PUT", "").send().outcome()).isEqualTo("200");
  }

  @Test
  void aLegalHoldHoldsAPurgeUpAndSaysSo() {
    site.assume(Feature.OBJECT_LOCK);
    String locked = Scratch.name();
    gateway.cli("bucket", "create", locked, "--object-lock").ok();
    String version =
        s3.putObject(
                put -> put.bucket(locked).key("k").objectLockLegalHoldStatus("ON"),
                RequestBody.fromString("x"))
            .versionId();

    assertThat(gateway.cli("bucket", "purge", locked).err()).contains("held up");
    assertThat(gateway.admin().get("/v1/buckets/" + locked).ok().at("/purged/obstacle").asText())
        .contains("will not delete 1 object");

    site.store()
        .putObjectLegalHold(
            put ->
                put.bucket(locked)
                    .key("k")
                    .versionId(version)
                    .legalHold(hold -> hold.status("OFF")));
    assertThat(gateway.cli("bucket", "purge", locked).ok()).startsWith("Purged");
  }
}
