package dev.rolegate.s3.form;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.s3.Requests;
import dev.rolegate.s3.operation.Operation;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private record Read(Form form, String file) {}

  private static Read read(String body, IntSupplier pieceSizes) {
    FormReader reader = new FormReader(Forms.TYPE);
    byte[] bytes = body.getBytes(UTF_8);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    Optional<Form> form = Optional.empty();
    for (int at = 0; at < bytes.length; ) {
      ByteBuffer wire =
          ByteBuffer.wrap(bytes, at, Math.min(pieceSizes.getAsInt(), bytes.length - at));
      form = form.isPresent() ? form : reader.readFields(wire);
      if (form.isPresent()) {
        reader.readFile(
            wire, file::writeBytes, (start, end) -> file.write(bytes, start, end - start));
      }
      at = wire.limit();
    }
    reader.finish();
    return new Read(form.orElseThrow(), file.toString(UTF_8));
  }

  private static PostPolicy policy(String conditions) {
    String json = "{'expiration': '2030-01-01T00:00:00Z', 'conditions': [" + conditions + "]}";
    return new PostPolicy(
        Base64.getEncoder().encodeToString(json.replace('\'', '"').getBytes(UTF_8)));
  }

  @Property(tries = 2000, seed = "20261220")
  void aFileFullOfNearBoundariesSurvivesAnySplit(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> pieces =
        List.of(
            "\r",
            "\n",
            "\r\n",
            "\r\n-",
            "\r\n--",
            "\r\n--b",
            "\r\n--b-",
            "\r\n--b-2",
            "x--b-1",
            "é");
    Supplier<String> text =
        () ->
            random
                .ints(random.nextInt(8), 0, pieces.size())
                .mapToObj(pieces::get)
                .collect(Collectors.joining());
    String file = text.get();
    String value = text.get();
    int most = 1 + random.nextInt(40);

    Read read =
        read(
            Forms.body(file, "Key", "in/${filename}", "note", value),
            () -> 1 + random.nextInt(most));

    assertThat(read.file()).isEqualTo(file);
    assertThat(read.form().fields()).isEqualTo(Map.of("key", "in/a; name=b.txt", "note", value));
  }

  @Test
  void aBodyCutAnywhereBeforeItsLastBoundaryIsRefused() {
    String body = Forms.body("content", "key", "k");
    for (int length = 0; length < body.length() - 2; length++) {
      String cut = body.substring(0, length);
      assertThat(Requests.refusal(() -> read(cut, () -> 7))).isEqualTo("400 MalformedPOSTRequest");
    }
  }

  @Test
  void whatCouldBeReadInTwoWaysOrHasNoEndIsRefused() {
    String large = "x".repeat(FormReader.MAX_FIELD_BYTES);
    Map.of(
            Forms.body("", "key", "a", "KEY", "b"),
            "400 InvalidArgument",
            Forms.body("one\r\n--b-1two", "key", "a"),
            "400 MalformedPOSTRequest",
            Forms.body("", "key", "a").replace("name=file", "name=other"),
            "400 InvalidArgument",
            Forms.body("", "key", large),
            "400 MaxPostPreDataLengthExceededError",
            Forms.body("", "key", "${filename}".repeat(2900)),
            "400 MaxPostPreDataLengthExceededError",
            Forms.body("", "key", "a") + large,
            "400 MaxPostPreDataLengthExceededError")
        .forEach(
            (body, outcome) ->
                assertThat(Requests.refusal(() -> read(body, () -> 1000))).isEqualTo(outcome));
  }

  @Test
  void onlyTheFieldsOfAnUploadBecomeHeaders() {
    Operation operation =
        Forms.of(
                "key",
                "/a b",
                "Content-Type",
                "text/é",
                "x-amz-copy-source",
                "other/secret",
                "x-minio-extract",
                "true",
                "if-match",
                "x",
                "tagging",
                "<Tagging><TagSet><Tag><Key>a b</Key><Value>&amp;</Value></Tag></TagSet></Tagging>")
            .asPutObject("b");

    assertThat(operation).hasToString("PutObject /b//a%20b");
    assertThat(operation.headers())
        .isEqualTo(
            Map.of(
                "content-type",
                "text/\u00c3\u00a9",
                "if-match",
                "x",
                "x-amz-tagging",
                "a%20b=%26"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'bucket': 'b'}, {'key': 'a'}|403 AccessDenied",
        "{'bucket': 'b'}, {'key': 'a'}, ['starts-with', '$content-type', 'image/']|403"
            + " AccessDenied",
        "{'key': 'a'}, ['starts-with', '$content-type', '']|403 AccessDenied",
        "{'bucket': 'b'}, ['eq', '$key', ''], ['starts-with', '$content-type', '']|403"
            + " AccessDenied",
        "{}|400 InvalidPolicyDocument",
        "['ends-with', '$key', 'a']|400 InvalidPolicyDocument",
        "['eq', 'key', 'a']|400 InvalidPolicyDocument",
        "['content-length-range', -1, 5]|400 InvalidPolicyDocument",
        "{'key': 'a', 'key': 'b'}|400 InvalidPolicyDocument"
      })
  void aPolicyIsHeldToTheLetter(String conditions, String outcome) {
    Form form = Forms.of("key", "a", "content-type", "image/png, text/html", "x-ignore-this", "x");
    policy("{'Bucket': 'b'}, ['EQ', '$Key', 'a'], ['starts-with', '$content-type', ''],")
        .check(form, "b", NOW);

    assertThat(Requests.refusal(() -> policy(conditions).check(form, "b", NOW))).isEqualTo(outcome);
  }
}
