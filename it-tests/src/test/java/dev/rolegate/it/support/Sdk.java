package dev.rolegate.it.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.URI;
import java.util.concurrent.CompletableFuture;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.http.async.AsyncExecuteRequest;
import software.amazon.awssdk.http.async.SdkAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3AsyncClientBuilder;
import software.amazon.awssdk.services.s3.S3BaseClientBuilder;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.S3Configuration;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/**
 * AWS SDK clients on their default options, but with no retries to hide a fault. They share their
 * connections.
 */
public final class Sdk {
  private static final SdkHttpClient HTTP =
      Apache5HttpClient.builder()
          .tlsTrustManagersProvider(TestCertificate::trustManagers)
          .maxConnections(200)
          .build();
  private static final SdkAsyncHttpClient ASYNC_HTTP =
      new Uncancelled(
          NettyNioAsyncHttpClient.builder()
              .tlsTrustManagersProvider(TestCertificate::trustManagers)
              .build());

  /**
   * After an S3 error the SDK may cancel a request that has already ended. It then closes that
   * connection, even under the next request, whatever the server does. Its retries hide that from
   * users.
   */
  private record Uncancelled(SdkAsyncHttpClient client) implements SdkAsyncHttpClient {
    @Override
    public CompletableFuture<Void> execute(AsyncExecuteRequest request) {
      return client.execute(request).copy();
    }

    @Override
    public void close() {
      client.close();
    }
  }

  private Sdk() {}

  public static S3ClientBuilder sync(URI endpoint, Key key) {
    return configure(S3Client.builder(), endpoint, key).httpClient(HTTP);
  }

  public static S3AsyncClientBuilder async(URI endpoint, Key key) {
    return configure(S3AsyncClient.builder(), endpoint, key).httpClient(ASYNC_HTTP);
  }

  /** A client that moves anything over 5 MiB in parts. */
  public static S3AsyncClient multipart(URI endpoint, Key key) {
    return async(endpoint, key)
        .multipartEnabled(true)
        .multipartConfiguration(
            parts -> parts.minimumPartSizeInBytes(5L << 20).thresholdInBytes(5L << 20))
        .build();
  }

  public static S3Presigner presigner(URI endpoint, Key key) {
    return S3Presigner.builder()
        .endpointOverride(endpoint)
        .region(Region.US_EAST_1)
        .credentialsProvider(key.provider())
        .serviceConfiguration(S3Configuration.builder().pathStyleAccessEnabled(true).build())
        .build();
  }

  /** The S3 error that the call must end in. */
  public static S3Exception error(Runnable call) {
    Throwable thrown = catchThrowable(call::run);
    assertThat(thrown).as("an error").isNotNull();
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof S3Exception error) {
        return error;
      }
    }
    throw new AssertionError("not an S3 error", thrown);
  }

  /** Its status and code. */
  public static String refusal(Runnable call) {
    S3Exception error = error(call);
    return error.statusCode() + " " + error.awsErrorDetails().errorCode();
  }

  private static <B extends S3BaseClientBuilder<B, ?> & AwsClientBuilder<B, ?>> B configure(
      B builder, URI endpoint, Key key) {
    return builder
        .endpointOverride(endpoint)
        .region(Region.US_EAST_1)
        .forcePathStyle(true)
        .credentialsProvider(key.provider())
        .overrideConfiguration(config -> config.retryStrategy(AwsRetryStrategy.doNotRetry()));
  }
}
