package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.wire.tls.Certificates;
import dev.rolegate.s3.error.S3Exception;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.LegacyMd5Plugin;
import software.amazon.awssdk.services.s3.S3Client;

/** Makes the gateway's own blocking calls to one store, through the AWS SDK. */
final class SdkCalls implements AutoCloseable {
  private static final int CONNECT_TIMEOUT_MILLIS = 5000;
  private static final Duration RETRY_DELAY = Duration.ofMillis(100);

  /**
   * The JDK silently retries a request without a body when its connection breaks. An empty body
   * prevents that, so the gateway knows when a CreateBucket was retried. It also gives a copy the
   * Content-Length that Ceph RGW requires.
   */
  private static final class EmptyBody implements ExecutionInterceptor {
    @Override
    public Optional<RequestBody> modifyHttpContent(
        Context.ModifyHttpRequest context, ExecutionAttributes attributes) {
      return isBarePut(context) ? Optional.of(RequestBody.empty()) : context.requestBody();
    }

    @Override
    public SdkHttpRequest modifyHttpRequest(
        Context.ModifyHttpRequest context, ExecutionAttributes attributes) {
      return isBarePut(context)
          ? context
              .httpRequest()
              .copy(
                  request ->
                      request
                          .putHeader("Content-Length", "0")
                          .putHeader("Content-Type", "application/xml"))
          : context.httpRequest();
    }

    private static boolean isBarePut(Context.ModifyHttpRequest context) {
      return context.httpRequest().method() == SdkHttpMethod.PUT && context.requestBody().isEmpty();
    }
  }

  private final StoreEndpoint store;
  private final int timeoutMillis;
  private final @Nullable SSLSocketFactory tls;
  private final S3Client s3;

  /** The timeout is the longest that the store may send nothing. */
  SdkCalls(StoreEndpoint store, Duration timeout) {
    this.store = store;
    this.timeoutMillis = (int) Math.min(timeout.toMillis(), Integer.MAX_VALUE);
    this.tls = store.isHttps() ? Certificates.socketFactory(store.trust()) : null;
    // The operator's AWS profile must not send these calls anywhere else.
    this.s3 =
        S3Client.builder()
            .endpointOverride(store.endpoint())
            .forcePathStyle(true)
            .serviceConfiguration(config -> config.chunkedEncodingEnabled(false))
            .addPlugin(LegacyMd5Plugin.create())
            .region(Region.of(store.region()))
            .credentialsProvider(store.key()::forSdk)
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
            .overrideConfiguration(
                config ->
                    config
                        .defaultProfileFile(ProfileFile.aggregator().build())
                        .addExecutionInterceptor(new LenientXml())
                        .addExecutionInterceptor(new EmptyBody())
                        .retryStrategy(AwsRetryStrategy.doNotRetry()))
            .httpClient(UrlConnectionHttpClient.create(this::connect))
            .build();
  }

  StoreEndpoint store() {
    return store;
  }

  /**
   * Makes the call, and retries once after a transient failure. A timeout is not retried.
   *
   * @throws StoreFailure which tells whether an earlier attempt may have taken effect
   */
  <T> T call(Function<S3Client, T> call) {
    try {
      return call.apply(s3);
    } catch (SdkException | UncheckedIOException first) {
      if (!isTransient(first)) {
        throw failure(first);
      }
    }
    LockSupport.parkNanos(RETRY_DELAY.toNanos());
    try {
      return call.apply(s3);
    } catch (SdkException | UncheckedIOException second) {
      throw failure(second).afterRetry();
    }
  }

  private static boolean isTransient(RuntimeException failure) {
    return failure instanceof AwsServiceException error
        ? (error.statusCode() >= 500 && error.statusCode() != 501)
            || error.isThrottlingException()
            || error.isClockSkewException()
        : !StoreFailure.isTimeout(failure);
  }

  private StoreFailure failure(RuntimeException failure) {
    if (!(failure instanceof AwsServiceException error)) {
      return StoreFailure.unanswered(store, failure);
    }
    AwsErrorDetails details = error.awsErrorDetails();
    if (details == null || !requireNonNullElse(details.errorCode(), "").matches("[\\w.-]{1,64}")) {
      return StoreFailure.notS3(store, error.statusCode());
    }
    return StoreFailure.answered(
        store,
        new S3Exception(
            error.statusCode(),
            details.errorCode(),
            requireNonNullElse(details.errorMessage(), ""),
            Map.of()));
  }

  /** Connects directly, as clients' requests do, and ignores the JVM's proxy properties. */
  private HttpURLConnection connect(URI uri) {
    try {
      HttpURLConnection http = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
      if (http instanceof HttpsURLConnection https) {
        https.setSSLSocketFactory(tls);
      }
      http.setConnectTimeout(CONNECT_TIMEOUT_MILLIS);
      http.setReadTimeout(timeoutMillis);
      return http;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    s3.close();
  }
}
