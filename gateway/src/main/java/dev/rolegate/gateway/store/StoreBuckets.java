package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.LegacyMd5Plugin;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * The gateway's own calls about buckets. Every method blocks, and fails with a {@link
 * StoreFailure}.
 */
public final class StoreBuckets implements AutoCloseable {
  private final Store store;
  private final S3Client s3;

  public StoreBuckets(Store store) {
    this.store = store;
    // The operator's AWS profile and proxy variables must not send these calls anywhere else.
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
                        .retryStrategy(retry -> retry.maxAttempts(2)))
            .httpClientBuilder(
                UrlConnectionHttpClient.builder()
                    .tlsTrustManagersProvider(
                        store.trust() == null ? null : store.trust()::getTrustManagers)
                    .proxyConfiguration(
                        proxy ->
                            proxy
                                .useEnvironmentVariablesValues(false)
                                .useSystemPropertyValues(false))
                    .connectionTimeout(Duration.ofSeconds(5))
                    .socketTimeout(Duration.ofSeconds(20)))
            .build();
  }

  /**
   * Checks that the store answers and knows the key. The key need not be allowed to list buckets.
   */
  public void check() {
    try {
      call(() -> s3.listBuckets(request -> {}));
    } catch (StoreFailure failure) {
      if (!failure.is(ErrorCode.ACCESS_DENIED)) {
        throw failure;
      }
    }
  }

  public List<String> names() {
    return call(
        () -> s3.listBucketsPaginator().buckets().stream().map(bucket -> bucket.name()).toList());
  }

  /**
   * Asks by a listing, since the answer to a HEAD could not tell a foreign bucket from a wrong key.
   */
  public boolean has(String name) {
    try {
      call(
          () ->
              s3.listObjects(
                  request -> request.bucket(name).prefix(ChecksumSupport.PROBE_PREFIX).maxKeys(1)));
      return true;
    } catch (StoreFailure failure) {
      if (failure.is(ErrorCode.NO_SUCH_BUCKET) || failure.is(ErrorCode.ACCESS_DENIED)) {
        return failure.is(ErrorCode.ACCESS_DENIED);
      }
      throw failure;
    }
  }

  /** Creates the bucket in the store's region, which the SDK fills in. */
  public void create(String name, boolean objectLock) {
    call(
        () ->
            s3.createBucket(
                request ->
                    request.bucket(name).objectLockEnabledForBucket(objectLock ? true : null)));
  }

  /** Deletes an empty bucket. One that is already gone counts as deleted. */
  public void delete(String name) {
    try {
      call(() -> s3.deleteBucket(request -> request.bucket(name)));
    } catch (StoreFailure failure) {
      if (!failure.is(ErrorCode.NO_SUCH_BUCKET)) {
        throw failure;
      }
    }
  }

  /** The store's own date for each bucket, if it has dependable ones and tells them. */
  public Map<String, Instant> creationDates() {
    try {
      return store.embedded()
          ? Map.of()
          : call(
              () ->
                  s3.listBucketsPaginator().buckets().stream()
                      .filter(bucket -> bucket.creationDate() != null)
                      .collect(
                          Collectors.toMap(
                              bucket -> bucket.name(),
                              bucket -> bucket.creationDate(),
                              (first, again) -> first)));
    } catch (StoreFailure failure) {
      if (failure.is(ErrorCode.ACCESS_DENIED)) {
        return Map.of();
      }
      throw failure;
    }
  }

  public StoreObjects objectsIn(String name) {
    return new StoreObjects(this, s3, name);
  }

  /** The guard runs before each call, and throws to stop it. */
  public StoreContents contentsOf(String name, Runnable guard) {
    return new StoreContents(this, s3, name, guard);
  }

  <T> T call(Supplier<T> call) {
    try {
      return call.get();
    } catch (AwsServiceException e) {
      String code = e.awsErrorDetails() == null ? null : e.awsErrorDetails().errorCode();
      if (code == null) {
        throw new StoreFailure(
            store + " does not answer as S3 does: status " + e.statusCode(), null);
      }
      String message = requireNonNullElse(e.awsErrorDetails().errorMessage(), "");
      throw new StoreFailure(
          store + describe(code), new S3Exception(e.statusCode(), code, message, Map.of()));
    } catch (SdkException | UncheckedIOException e) {
      throw new StoreFailure(
          "cannot reach "
              + store
              + ": "
              + Causes.of(e)
              + (Causes.of(e).contains("certification path")
                  ? "; name its CA with " + store.setting("--backend-ca", "ca")
                  : ""),
          null);
    }
  }

  private String describe(String code) {
    return switch (code) {
      case "InvalidAccessKeyId" ->
          " does not know the access key ("
              + code
              + "): check "
              + store.setting("ROLEGATE_BACKEND_ACCESS_KEY", "access_key");
      case "SignatureDoesNotMatch" ->
          " refused the secret key ("
              + code
              + "): check "
              + store.setting("ROLEGATE_BACKEND_SECRET_KEY", "secret_key");
      case "AuthorizationHeaderMalformed" ->
          " refused the region ("
              + code
              + "): check "
              + store.setting("--backend-region", "region");
      default -> " answered " + code;
    };
  }

  @Override
  public void close() {
    s3.close();
  }
}
