package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.s3.Requests;
import dev.rolegate.s3.SdkRequests;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.utils.http.SdkHttpUtils;

/** The AWS SDK's signer is the oracle, over generated keys, queries and headers. */
class SignaturePropertiesTest {
  private static final byte[] BODY = "body".getBytes(UTF_8);

  record Sample(
      SdkHttpMethod method,
      String key,
      Map<String, String> query,
      Map<String, List<String>> headers) {
    SdkHttpRequest request() {
      SdkHttpRequest.Builder request =
          SdkHttpRequest.builder()
              .method(method)
              .protocol("https")
              .host("gateway.test")
              .port(9000)
              .encodedPath("/bucket/" + SdkHttpUtils.urlEncodeIgnoreSlashes(key));
      query.forEach(request::putRawQueryParameter);
      headers.forEach(request::putHeader);
      return request.build();
    }
  }

  private static Arbitrary<String> text(int min, String... extra) {
    List<String> pieces =
        new ArrayList<>(
            List.of(
                "a", "Z", "7", " ", "  ", "/", "//", "+", "%", "%20", "%2F", "=", "&", ";", "?",
                "#", ":", ",", "~", "*", "'", "\"", "(", "é", "e\u0301", "表", "😀", "-", "_", "."));
    pieces.addAll(List.of(extra));
    return Arbitraries.of(pieces)
        .list()
        .ofMinSize(min)
        .ofMaxSize(8)
        .map(list -> String.join("", list));
  }

  @Provide
  Arbitrary<Sample> samples() {
    Arbitrary<String> names =
        Arbitraries.of(
            "x-amz-meta-a",
            "X-Amz-Meta-B_c",
            "x-amz-meta-a-b",
            "Content-Type",
            "Accept-Encoding",
            "Range");
    return Combinators.combine(
            Arbitraries.of(SdkHttpMethod.GET, SdkHttpMethod.PUT, SdkHttpMethod.DELETE),
            text(1, "\n", "\\"),
            Arbitraries.maps(text(1), text(0, "\n")).ofMaxSize(4),
            Arbitraries.maps(
                    names,
                    text(0, "\t").map(value -> "v" + value + "v").list().ofMinSize(1).ofMaxSize(2))
                .ofMaxSize(3))
        .as(Sample::new);
  }

  @Property(tries = 500, seed = "4")
  void acceptsWhatTheSdkSignsAndDecodesItAsMeant(
      @ForAll("samples") Sample sample, @ForAll boolean presigned) {
    RequestHead request = SdkRequests.received(signed(sample, presigned));

    RequestHead verified = SdkSigning.verify(request, SdkSigning.NOW).request();

    assertThat(verified.path()).isEqualTo("/bucket/" + sample.key());
    assertThat(verified.query()).containsAllEntriesOf(sample.query());
  }

  @Property(tries = 300, seed = "5")
  void refusesAnyChangeToWhatWasSigned(
      @ForAll("samples") Sample sample, @ForAll boolean presigned) {
    SdkHttpRequest signed = signed(sample, presigned);
    List<SdkHttpRequest.Builder> changed = new ArrayList<>();
    changed.add(signed.toBuilder().method(SdkHttpMethod.POST));
    changed.add(signed.toBuilder().encodedPath(signed.encodedPath() + "/"));
    changed.add(signed.toBuilder().putRawQueryParameter("added", ""));
    changed.add(signed.toBuilder().putHeader("Host", "other.test:9000"));
    sample
        .query()
        .forEach(
            (name, value) ->
                changed.add(signed.toBuilder().putRawQueryParameter(name, value + " ")));
    sample
        .headers()
        .keySet()
        .forEach(name -> changed.add(signed.toBuilder().appendHeader(name, "more")));

    assertThat(changed)
        .map(
            request ->
                Requests.refusal(
                    () -> SdkSigning.verify(SdkRequests.received(request.build()), SdkSigning.NOW)))
        .containsOnly("403 SignatureDoesNotMatch");
  }

  @Property(tries = 500, seed = "6")
  void signsExactlyAsTheSdkDoes(@ForAll("samples") Sample sample) {
    RequestHead theirs = SdkRequests.received(signed(sample, false));
    Map<String, String> headers = new HashMap<>(theirs.headers().asMap());
    headers.keySet().retainAll(Claim.of(theirs).orElseThrow().signedHeaders());

    Map<String, String> ours =
        new Signer("eu-north-1", "s3")
            .sign(
                new Credentials("KEY", SdkSigning.SECRET),
                sample.method().name(),
                PercentCoding.encodePath("/bucket/" + sample.key()),
                Query.canonical(sample.query()),
                headers,
                Digests.sha256Hex(BODY),
                SdkSigning.NOW);

    assertThat(ours.get("authorization")).isEqualTo(theirs.headers().get("authorization"));
  }

  private static SdkHttpRequest signed(Sample sample, boolean presigned) {
    return SdkSigning.sign(
            sample.request(),
            BODY,
            presigned ? SdkSigning.presigned(Duration.ofHours(1)) : options -> {})
        .request();
  }
}
