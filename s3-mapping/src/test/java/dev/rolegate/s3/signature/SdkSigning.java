package dev.rolegate.s3.signature;

import dev.rolegate.s3.http.RequestHead;
import java.io.ByteArrayInputStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.function.Consumer;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.http.auth.spi.signer.SignedRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;

/** The AWS SDK's signer, set up as for S3: the oracle. */
public final class SdkSigning {
  public static final Instant NOW = Instant.parse("2026-03-04T05:06:07Z");
  public static final Secret SECRET = new Secret("sEcReT/with+signs=0123456789");

  private SdkSigning() {}

  public static SignedRequest sign(
      SdkHttpRequest request,
      byte[] body,
      Consumer<SignRequest.Builder<AwsCredentialsIdentity>> options) {
    return AwsV4HttpSigner.create()
        .sign(
            signing -> {
              signing
                  .identity(AwsCredentialsIdentity.create("KEY", SECRET.reveal()))
                  .request(request)
                  .payload(() -> new ByteArrayInputStream(body))
                  .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, "s3")
                  .putProperty(AwsV4HttpSigner.REGION_NAME, "eu-north-1")
                  .putProperty(AwsV4HttpSigner.DOUBLE_URL_ENCODE, false)
                  .putProperty(AwsV4HttpSigner.NORMALIZE_PATH, false)
                  .putProperty(AwsV4HttpSigner.SIGNING_CLOCK, Clock.fixed(NOW, ZoneOffset.UTC));
              options.accept(signing);
            });
  }

  public static Consumer<SignRequest.Builder<AwsCredentialsIdentity>> presigned(Duration validity) {
    return signing ->
        signing
            .putProperty(AwsV4HttpSigner.AUTH_LOCATION, AwsV4HttpSigner.AuthLocation.QUERY_STRING)
            .putProperty(AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED, false)
            .putProperty(AwsV4HttpSigner.EXPIRATION_DURATION, validity);
  }

  public static Verifier.Verified verify(RequestHead request, Instant now) {
    return new Verifier("s3")
        .verify(request, Claim.of(request).orElseThrow(), new Keyring(SECRET), now);
  }
}
