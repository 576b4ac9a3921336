package dev.rolegate.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormsIT extends OnEveryStore {
  private static final byte[] CONTENT = Scratch.bytes(300_000);
  private static final String ANY_KEY = "['starts-with', '$key', '']";

  private RawRequest form(
      Key key, Instant expiry, String conditions, byte[] file, String... fields) {
    Map<String, String> all =
        new LinkedHashMap<>(
            raw("POST", "")
                .key(key)
                .signForm(
                    expiry,
                    conditions.contains("'bucket'")
                        ? conditions
                        : "{'bucket': '" + bucket + "'}, " + conditions));
    for (int i = 0; i < fields.length; i += 2) {
      all.put(fields[i], fields[i + 1]);
    }
    return raw("POST", "").key(null).form(all, "my file.txt", file);
  }

  private RawRequest form(String conditions, byte[] file, String... fields) {
    return form(gateway.adminKey(), Instant.now().plusSeconds(600), conditions, file, fields);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 300_000})
  void theFileIsStoredWithItsFields(int size) {
    RawAnswer answer =
        form(
                "['starts-with', '$key', 'up/'], ['starts-with', '$Content-Type', 'text/'], {'x-amz-meta-by': 'ann'}, ['content-length-range', %1$d, %1$d]"
                    .formatted(size),
                Scratch.bytes(size),
                "key",
                "up/${filename}",
                "Content-Type",
                "text/csv",
                "x-amz-meta-by",
                "ann")
            .send();

    assertThat(answer.outcome()).isEqualTo("204");
    assertThat(answer.headers().get("location"))
        .isEqualTo(gateway.url() + "/" + bucket + "/up/my%20file.txt");
    assertThat(site.stored(bucket, "up/my file.txt")).isEqualTo(Scratch.bytes(size));
    assertThat(raw("HEAD", "/up/my%20file.txt").send().headers())
        .containsEntry("content-type", "text/csv")
        .containsEntry("x-amz-meta-by", "ann")
        .containsEntry("etag", answer.headers().get("etag"));
  }

  @Test
  void theFormChoosesItsAnswer() {
    RawAnswer created =
        form(
                ANY_KEY + ", {'success_action_status': '201'}",
                CONTENT,
                "key",
                "a&b",
                "success_action_status",
                "201")
            .send();
    RawAnswer redirect =
        form(
                ANY_KEY + ", {'success_action_redirect': 'http://app.test/done?x=1'}",
                CONTENT,
                "key",
                "k",
                "success_action_redirect",
                "http://app.test/done?x=1")
            .send();

    assertThat(created.status()).isEqualTo(201);
    assertThat(created.all("Key")).containsExactly("a&amp;b");
    assertThat(redirect.status()).isEqualTo(303);
    assertThat(redirect.headers().get("location"))
        .startsWith("http://app.test/done?x=1&bucket=" + bucket + "&key=k&etag=%22");
  }

  @Test
  void aFormOutsideItsPolicyStoresNothing() {
    put("k", "old");
    assertRefused(
        "403 AccessDenied",
        form("['starts-with', '$key', 'up/']", CONTENT, "key", "k"),
        form("{'bucket': 'another'}, " + ANY_KEY, CONTENT, "key", "k"),
        form(ANY_KEY, CONTENT, "key", "k", "x-amz-meta-extra", "1"),
        form(
            ANY_KEY + ", ['starts-with', '$Content-Type', 'image/']",
            CONTENT,
            "key",
            "k",
            "Content-Type",
            "image/png, text/html"),
        form(gateway.adminKey(), Instant.now().minusSeconds(1), ANY_KEY, CONTENT, "key", "k"));
    assertRefused(
        "400 EntityTooLarge",
        form(ANY_KEY + ", ['content-length-range', 0, 299999]", CONTENT, "key", "k"));
    assertRefused(
        "400 EntityTooSmall",
        form(ANY_KEY + ", ['content-length-range', 300001, 400000]", CONTENT, "key", "k"));
    assertRefused(
        "400 BadDigest",
        form(
            ANY_KEY + ", {'x-amz-checksum-crc32': 'AAAAAA=='}",
            CONTENT,
            "key",
            "k",
            "x-amz-checksum-crc32",
            "AAAAAA=="));
  }

  @Test
  void aFormIsDecidedLikeAnyUpload() {
    Instant soon = Instant.now().plusSeconds(600);
    Key team = gateway.admin().keyByRule(bucket, "storage.uploader", "team/*");
    Key reader = gateway.admin().keyWith("storage.viewer", "bucket/" + bucket);

    assertRefused(
        "403 SignatureDoesNotMatch",
        form(new Key(team.id(), "wrong"), soon, ANY_KEY, CONTENT, "key", "team/k"));
    assertRefused(
        "403 AccessDenied",
        form(reader, soon, ANY_KEY, CONTENT, "key", "k"),
        form(team, soon, ANY_KEY, CONTENT, "key", "other/k"),
        raw("POST", "").key(null).form(Map.of("key", "k"), "k", CONTENT));
    assertRefused(
        "400 InvalidArgument",
        form(team, soon, ANY_KEY, CONTENT, "key", "team/../k"),
        form(
            ANY_KEY + ", {'x-amz-meta-snowball-auto-extract': 'true'}",
            CONTENT,
            "key",
            "k",
            "x-amz-meta-snowball-auto-extract",
            "true"));
    assertRefused(
        "403 AccessDenied",
        form(
            ANY_KEY + ", {'x-amz-expected-bucket-owner': 'another'}",
            CONTENT,
            "key",
            "k",
            "x-amz-expected-bucket-owner",
            "another"));
    assertRefused(
        "501 NotImplemented",
        form(
            ANY_KEY + ", {'x-amz-write-offset-bytes': '5'}",
            CONTENT,
            "key",
            "k",
            "x-amz-write-offset-bytes",
            "5"));
    assertRefused(
        "400 AccessControlListNotSupported",
        form(ANY_KEY + ", {'acl': 'public-read'}", CONTENT, "key", "k", "acl", "public-read"));
    form(team, soon, ANY_KEY, CONTENT, "key", "team/k").send().ok();
  }

  @Test
  void aFormThatIsCutShortKeepsTheOldObject() {
    put("k", "old");
    RawRequest request = form(ANY_KEY, CONTENT, "key", "k");

    assertRefused(
        "400 MalformedPOSTRequest", request.body(Arrays.copyOf(request.wireBody(), 200_000)));
  }
}
