package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Unchecked;
import java.time.Instant;
import java.util.Base64;
import java.util.function.UnaryOperator;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

/** Links as Bun and aws-sdk 2 for JavaScript make them, and request lines as proxies send them. */
class RequestFormsIT extends OnEveryStore {
  private RawRequest linkV2(String unsigned) {
    long expires = Instant.now().getEpochSecond() + 600;
    byte[] signature =
        Unchecked.get(
            () -> {
              Mac mac = Mac.getInstance("HmacSHA1");
              mac.init(new SecretKeySpec(gateway.adminKey().secret().getBytes(UTF_8), "HmacSHA1"));
              return mac.doFinal(("PUT\n\n\n" + expires + "\n/" + bucket + "/k").getBytes(UTF_8));
            });
    return raw(
            "PUT",
            "/k?AWSAccessKeyId="
                + gateway.adminKey().id()
                + "&Expires="
                + expires
                + "&Signature="
                + RawRequest.encode(Base64.getEncoder().encodeToString(signature))
                + unsigned)
        .key(null)
        .body("x");
  }

  /** The link lists the header as signed, and has its value in the query alone. */
  private RawRequest hoisted(String name, String value) {
    return raw("PUT", "/k?" + name + "=" + value)
        .presigned(60)
        .header(name, value)
        .body("x")
        .edit(head -> head.replace(name + ": " + value + "\r\n", ""));
  }

  @Test
  void aResponseParameterOfAnUploadIsSignedAndIgnored() {
    String rest = "/k?response-content-type=text%2Fcsv&response-content-disposition=inline";
    assertRefused(
        "403 SignatureDoesNotMatch",
        raw("PUT", rest).presigned(60).body("x").edit(head -> head.replace("csv", "css")));

    raw("PUT", rest).presigned(60).body("x").send().ok();

    assertThat(raw("GET", "/k").send().ok().headers())
        .doesNotContainValue("text/csv")
        .doesNotContainKey("content-disposition");
    raw("DELETE", rest).presigned(60).send().ok();
    assertThat(keys()).isEmpty();
  }

  @Test
  void aSignedHeaderMayHaveItsValueInTheQueryAlone() {
    assertRefused("400 AccessControlListNotSupported", hoisted("x-amz-acl", "public-read"));
    assertRefused(
        "403 SignatureDoesNotMatch",
        raw("PUT", "/k?x-amz-meta-by=ann")
            .presigned(60)
            .header("x-amz-meta-by", "ann")
            .edit(head -> head.replace(": ann", ": bob")),
        raw("PUT", "/k?x-amz-meta-by=ann")
            .presigned(60)
            .header("x-amz-meta-by", "ann")
            .edit(head -> head.replace("x-amz-meta-by: ann\r\n", "").replace("=ann", "=bob")));

    hoisted("x-amz-acl", "private").send().ok();
    hoisted("x-amz-meta-by", "ann").send().ok();

    assertThat(raw("HEAD", "/k").send().headers()).containsEntry("x-amz-meta-by", "ann");
  }

  @Test
  void anUnsignedParameterOfAVersion2LinkHasNoEffect() {
    assertRefused("400 InvalidRequest", linkV2("&tagging"), linkV2("&If-None-Match=%2A"));

    linkV2("&Cache-Control=max-age%3D5&Content-Disposition=inline&Content-Encoding=gzip")
        .send()
        .ok();

    assertThat(raw("GET", "/k").send().ok().headers())
        .doesNotContainKeys("cache-control", "content-disposition", "content-encoding");
  }

  @Test
  void aTargetInAbsoluteFormIsAcceptedAndItsHostCounts() {
    assertRefused(
        "403 SignatureDoesNotMatch",
        raw("PUT", "/k").body("x").edit(head -> head.replaceFirst(" /", " http://other.invalid/")));

    raw("PUT", "/a%20b")
        .body("x")
        .edit(head -> head.replaceFirst(" /", " " + gateway.url() + "/"))
        .send()
        .ok();

    assertThat(keys()).containsExactly("a b");
  }

  @Test
  void http11NeedsAHost() {
    UnaryOperator<String> withoutHost = head -> head.replaceFirst("Host: .*\r\n", "");
    assertRefused(
        "400 InvalidRequest",
        raw("GET", "/k").key(null).edit(withoutHost),
        raw("PUT", "/k").body("x").edit(withoutHost));
    assertThat(
            raw("GET", "/k")
                .key(null)
                .edit(head -> withoutHost.apply(head).replace("HTTP/1.1", "HTTP/1.0"))
                .send()
                .outcome())
        .isEqualTo("403 AccessDenied");
  }
}
