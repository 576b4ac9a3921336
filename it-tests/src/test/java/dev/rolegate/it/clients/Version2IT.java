package dev.rolegate.it.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The links and forms that boto3 and aws-cli 1 make on their default options. */
class Version2IT {
  private final Site site = Sites.embedded();
  private final Gateway gateway = site.gateway();
  private final String bucket = gateway.admin().newBucket();

  /** Prints each expression, in which {@code s3} is a client and {@code at} names one object. */
  private List<String> boto3(Gateway target, String... expressions) {
    Program.assumeInstalled("boto3", Program.succeeds("python3", "-c", "import boto3"));
    String script =
        "import boto3, json\ns3 = boto3.client('s3', endpoint_url='%s', region_name='us-east-1')\nat = dict(Bucket='%s', Key='a b+é')\n"
                .formatted(target.url(), bucket)
            + Stream.of(expressions)
                .map(each -> "print(" + each + ")\n")
                .collect(Collectors.joining());
    return Program.start(List.of("python3", "-c", script), target.adminKey().variables())
        .finish()
        .ok()
        .replace(target.url().toString(), "")
        .lines()
        .toList();
  }

  private RawRequest follow(String method, String link) {
    return gateway.raw(method, link).key(null);
  }

  private RawRequest post(Gateway target, String json) throws IOException {
    return target
        .raw("POST", "/" + bucket)
        .key(null)
        .form(
            new ObjectMapper().readerForMapOf(String.class).readValue(json),
            "f",
            "posted".getBytes(UTF_8));
  }

  @Test
  void linksAndFormsOfObjectsWork() throws IOException {
    List<String> made =
        boto3(
            gateway,
            "s3.generate_presigned_url('put_object', dict(at, ContentType='text/csv',"
                + " Metadata={'by': 'ann'}))",
            "s3.generate_presigned_url('get_object', dict(at,"
                + " ResponseContentDisposition='attachment; filename=x'))",
            "s3.generate_presigned_url('head_object', at)",
            "json.dumps(s3.generate_presigned_post(**at)['fields'])");
    assertThat(made).allMatch(each -> each.contains("AWSAccessKeyId"));

    follow("PUT", made.get(0)).body("put").send().ok();
    RawAnswer read = follow("GET", made.get(1)).send();
    assertThat(read.body()).isEqualTo("put");
    assertThat(read.headers())
        .containsEntry("x-amz-meta-by", "ann")
        .containsEntry("content-type", "text/csv")
        .containsEntry("content-disposition", "attachment; filename=x");
    follow("HEAD", made.get(2)).send().ok();
    post(gateway, made.get(3)).send().ok();
    assertThat(site.stored(bucket, "a b+é")).asString().isEqualTo("posted");
  }

  @Test
  void anythingMoreIsRefused() {
    List<String> made =
        boto3(
            gateway,
            "s3.generate_presigned_url('put_object', at)",
            "s3.generate_presigned_url('put_object', at, ExpiresIn=8 * 86400)",
            "s3.generate_presigned_url('delete_object', at)",
            "s3.generate_presigned_url('list_objects', dict(Bucket=at['Bucket']))",
            "s3.generate_presigned_url('put_object', at, ExpiresIn=-1)");
    String link = made.get(0);

    site.assertUnchanged(
        bucket,
        () -> {
          assertThat(
                  List.of(
                      follow("PUT", link + "&tagging"),
                      follow("PUT", link + "&v=3"),
                      follow("PUT", made.get(1)),
                      follow("DELETE", made.get(2)),
                      follow("GET", made.get(3)),
                      follow("GET", "/" + bucket).unsignedHeader("Authorization", "AWS key:c2ln")))
              .map(RawRequest::send)
              .allSatisfy(
                  answer ->
                      assertThat(answer.outcome() + answer.body())
                          .startsWith("400 InvalidRequest")
                          .contains("signature_version to s3v4"));
          assertThat(
                  List.of(
                      follow("PUT", link.replace("a%20b", "other")),
                      follow("PUT", link).unsignedHeader("x-amz-meta-added", "later"),
                      follow("PUT", made.get(4))))
              .map(request -> request.send().outcome())
              .containsExactly(
                  "403 SignatureDoesNotMatch", "403 SignatureDoesNotMatch", "403 AccessDenied");
        });
  }

  @Test
  void aSettingTurnsThemOff() throws IOException {
    try (Gateway strict = Gateway.builder().with("--sigv4-only").start()) {
      strict.admin().apply("buckets: {" + bucket + ": {}}").ok();
      List<String> made =
          boto3(
              strict,
              "s3.generate_presigned_url('put_object', at)",
              "json.dumps(s3.generate_presigned_post(**at)['fields'])");

      assertThat(strict.raw("PUT", made.get(0)).key(null).send().body())
          .contains("signature_version to s3v4");
      assertThat(post(strict, made.get(1)).send().outcome()).isEqualTo("400 InvalidRequest");
      assertThat(strict.dataDir().resolve("objects").resolve(bucket)).isEmptyDirectory();
    }
  }
}
