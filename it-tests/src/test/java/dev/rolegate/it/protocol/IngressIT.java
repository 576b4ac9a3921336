package dev.rolegate.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.Unchecked;
import java.net.InetAddress;
import java.net.URI;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Virtual hosts, and what proxies say of a request. */
class IngressIT {
  private static Gateway gateway;
  private static String bucket;

  @BeforeAll
  static void start() {
    gateway =
        Gateway.builder().with("--domain", "s3.test", "--trusted-proxies", "127.0.0.0/8").start();
    bucket = gateway.admin().newBucket();
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  /** Signed for a public host, and passed on as a proxy would. */
  private static RawRequest proxied(Gateway target, String method, String path, String host) {
    return target
        .raw(method, path)
        .header("Host", host)
        .edit(
            head ->
                head.replace(
                    "Host: " + host,
                    "Host: inside:9000\r\nX-Forwarded-Host: "
                        + host
                        + "\r\nX-Forwarded-Proto: https\r\nX-Forwarded-For: 192.0.2.7"));
  }

  @Test
  void theSdkAddressesABucketByItsHost() {
    SdkHttpClient http =
        Apache5HttpClient.builder()
            .dnsResolver(
                new SystemDefaultDnsResolver() {
                  @Override
                  public InetAddress[] resolve(String host) {
                    return new InetAddress[] {InetAddress.getLoopbackAddress()};
                  }
                })
            .build();
    S3Client s3 =
        Sdk.sync(URI.create("http://s3.test:" + gateway.url().getPort()), gateway.adminKey())
            .forcePathStyle(false)
            .httpClient(http)
            .build();

    s3.createBucket(create -> create.bucket("hosted"));
    s3.putObject(put -> put.bucket("hosted").key("a/b c"), RequestBody.fromString("x"));
    s3.copyObject(
        copy ->
            copy.sourceBucket("hosted")
                .sourceKey("a/b c")
                .destinationBucket("hosted")
                .destinationKey("d"));

    assertThat(s3.listObjectsV2(list -> list.bucket("hosted")).contents())
        .extracting(S3Object::key)
        .containsExactly("a/b c", "d");
    assertThat(s3.listBuckets().buckets()).extracting(each -> each.name()).contains("hosted");
    assertThat(gateway.raw("GET", "/hosted/d").send().body()).isEqualTo("x");
  }

  @Test
  void aSignatureForOneBucketsHostDoesNotPassForAnothers() {
    String other = gateway.admin().newBucket();
    RawRequest moved =
        gateway
            .raw("PUT", "/k")
            .header("Host", bucket + ".s3.test")
            .unsignedHeader("X-Forwarded-Host", other + ".s3.test");

    assertThat(moved.send().outcome()).isEqualTo("403 SignatureDoesNotMatch");
    assertThat(gateway.dataDir().resolve("objects").resolve(other)).isEmptyDirectory();
  }

  @Test
  void aTrustedProxyNamesTheHostTheSchemeAndTheClient() {
    Map<String, String> fields =
        new HashMap<>(
            gateway
                .raw("POST", "/")
                .signForm(
                    Instant.now().plusSeconds(60), "{'bucket': '" + bucket + "'}, {'key': 'k'}"));
    fields.put("key", "k");

    RawAnswer posted =
        proxied(gateway, "POST", "/", bucket + ".s3.test")
            .key(null)
            .form(fields, "k", new byte[1])
            .send();
    RawAnswer read = proxied(gateway, "GET", "/" + bucket + "/k", "public.test").send().ok();

    assertThat(posted.headers().get("location")).isEqualTo("https://" + bucket + ".s3.test/k");
    String line =
        read.headers().get("x-amz-request-id")
            + " allowed: GetObject /"
            + bucket
            + "/k from 192.0.2.7";
    Unchecked.await("the client's address in the log", () -> gateway.log().contains(line));
  }

  @Test
  void anyOtherPeerIsNotBelieved() {
    try (Gateway wary = Gateway.builder().with("--trusted-proxies", "10.0.0.0/8").start()) {
      assertThat(proxied(wary, "GET", "/", "public.test").send().outcome())
          .isEqualTo("403 SignatureDoesNotMatch");

      String id =
          wary.raw("GET", "/")
              .unsignedHeader("X-Forwarded-For", "192.0.2.7")
              .send()
              .ok()
              .headers()
              .get("x-amz-request-id");
      Unchecked.await(
          "the peer's address in the log",
          () -> wary.log().contains(id + " allowed: ListBuckets / from 127.0.0.1"));
    }
  }
}
