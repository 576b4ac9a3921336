package dev.rolegate.s3.signature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rolegate.s3.SdkRequests;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.RequestHead;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;

class VerifierTest {
  private static final Instant NOW = SdkSigning.NOW;

  private static SdkHttpRequest.Builder get(String url) {
    return SdkHttpRequest.builder().method(SdkHttpMethod.GET).uri(URI.create(url));
  }

  private static SdkHttpRequest signed(SdkHttpRequest.Builder request) {
    return SdkSigning.sign(request.build(), new byte[0], options -> {}).request();
  }

  private static SdkHttpRequest link(Duration validity) {
    return SdkSigning.sign(
            get("https://h/b/k").build(), new byte[0], SdkSigning.presigned(validity))
        .request();
  }

  private static String outcome(SdkHttpRequest request, Instant now) {
    try {
      SdkSigning.verify(SdkRequests.received(request), now);
      return "ok";
    } catch (S3Exception e) {
      return e.status() + " " + e.code();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-901, 403 RequestTimeTooSkewed",
    "-900, ok",
    "900, ok",
    "901, 403 RequestTimeTooSkewed"
  })
  void aHeaderSignatureLastsFifteenMinutesEitherWay(long seconds, String outcome) {
    assertThat(outcome(signed(get("https://h/b/k")), NOW.plusSeconds(seconds))).isEqualTo(outcome);
  }

  @ParameterizedTest
  @CsvSource({"-901, 403 AccessDenied", "-900, ok", "604799, ok", "604800, 403 AccessDenied"})
  void aLinkLastsFromItsDateToItsExpiry(long seconds, String outcome) {
    assertThat(outcome(link(Duration.ofDays(7)), NOW.plusSeconds(seconds))).isEqualTo(outcome);
  }

  @ParameterizedTest
  @CsvSource({
    "X-Amz-Expires, 604801",
    "X-Amz-Expires, 99999999999999999999",
    "X-Amz-Date, yesterday",
    "X-Amz-Algorithm, AWS4-HMAC-SHA1",
    "X-Amz-SignedHeaders, host;host",
    "X-Amz-Credential, KEY/20260305/eu-north-1/s3/aws4_request",
    "X-Amz-Credential, KEY/20260304/eu-north-1/ec2/aws4_request",
    "X-Amz-Credential, KEY"
  })
  void aMalformedLinkIsABadRequest(String parameter, String value) {
    SdkHttpRequest changed =
        link(Duration.ofHours(1)).toBuilder().putRawQueryParameter(parameter, value).build();
    assertThat(outcome(changed, NOW)).isEqualTo("400 AuthorizationQueryParametersError");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "', '|','|ok",
        "/20260304/|/20260305/|400 AuthorizationHeaderMalformed",
        "SignedHeaders=host;|SignedHeaders=|403 AccessDenied",
        ", Signature=|, Signature=0, Signature=|400 AuthorizationHeaderMalformed",
        "AWS4-HMAC-SHA256|Bearer|400 InvalidArgument",
        "AWS4-HMAC-SHA256|AWS|400 InvalidRequest",
        "AWS4-HMAC-SHA256|AWS4-ECDSA-P256-SHA256|400 InvalidRequest"
      })
  void readsTheAuthorizationHeader(String from, String to, String outcome) {
    SdkHttpRequest signed = signed(get("https://h/b/k"));
    String changed = signed.firstMatchingHeader("Authorization").orElseThrow().replace(from, to);
    assertThat(outcome(signed.toBuilder().putHeader("Authorization", changed).build(), NOW))
        .isEqualTo(outcome);
  }

  @Test
  void anUnsignedAmzHeaderIsRefusedOnLinksToo() {
    for (SdkHttpRequest request :
        List.of(signed(get("https://h/b/k")), link(Duration.ofHours(1)))) {
      assertThat(
              outcome(request.toBuilder().putHeader("x-amz-copy-source", "b/secret").build(), NOW))
          .isEqualTo("403 AccessDenied");
      assertThat(outcome(request.toBuilder().putHeader("User-Agent", "anything").build(), NOW))
          .isEqualTo("ok");
    }
  }

  @Test
  void theSignatureTellsAPlusFromASpace() {
    for (String meant : List.of("a b", "a+b")) {
      RequestHead signed =
          SdkRequests.received(signed(get("https://h/b").putRawQueryParameter("prefix", meant)));
      RequestHead sent = RequestHead.parse("GET", "/b?prefix=a+b", signed.headers());
      assertThat(SdkSigning.verify(sent, NOW).request().query()).containsEntry("prefix", meant);
    }
  }

  @Test
  void aPathMayBeSignedAsSentOrAsS3EncodesIt() {
    for (String signedPath : List.of("/b/a(1)", "/b/a%281%29")) {
      RequestHead signed = SdkRequests.received(signed(get("https://h" + signedPath)));
      assertThat(
              SdkSigning.verify(RequestHead.parse("GET", "/b/a(1)", signed.headers()), NOW)
                  .request()
                  .path())
          .isEqualTo("/b/a(1)");
    }
  }

  @Test
  void aMismatchShowsTheCanonicalRequestWithoutItsSecrets() {
    SdkHttpRequest signed =
        signed(
            get("https://h/b/k")
                .putHeader("x-amz-server-side-encryption-customer-key", "CUSTOMERKEY"));
    RequestHead changed = SdkRequests.received(signed.toBuilder().encodedPath("/b/other").build());

    S3Exception error =
        catchThrowableOfType(S3Exception.class, () -> SdkSigning.verify(changed, NOW));

    assertThat(error.details().get("CanonicalRequest"))
        .startsWith("GET\n/b/other\n")
        .contains("customer-key:(hidden)\n");
    assertThat(error.details().toString())
        .doesNotContain("CUSTOMERKEY", Claim.of(changed).orElseThrow().signature().reveal());
  }

  @Test
  void aKeptSigningKeyServesItsOwnScopeAlone() {
    Keyring keyring = new Keyring(SdkSigning.SECRET);
    for (String region : List.of("one", "other", "one")) {
      RequestHead request =
          SdkRequests.received(
              SdkSigning.sign(
                      get("https://h/b/k").build(),
                      new byte[0],
                      options -> options.putProperty(AwsV4HttpSigner.REGION_NAME, region))
                  .request());
      assertThat(
              new Verifier("s3")
                  .verify(request, Claim.of(request).orElseThrow(), keyring, NOW)
                  .request())
          .isSameAs(request);
    }
  }
}
