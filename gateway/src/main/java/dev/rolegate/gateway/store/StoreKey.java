package dev.rolegate.gateway.store;

import dev.rolegate.gateway.config.Backend;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;

/**
 * The credentials for a store. Those from the AWS SDK's provider chain are renewed in the
 * background, so reading never blocks.
 */
public final class StoreKey implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StoreKey.class);
  private static final int RENEW_SECONDS = 20;

  private final ScheduledExecutorService renewal = Executors.newSingleThreadScheduledExecutor();
  private volatile Credentials current;

  private StoreKey(Credentials first) {
    current = first;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Renewal logs its own failures.
  public static StoreKey of(Backend backend) {
    if (backend.credentials() != null) {
      return new StoreKey(backend.credentials());
    }
    DefaultCredentialsProvider chain = DefaultCredentialsProvider.builder().build();
    try {
      StoreKey key = new StoreKey(convert(chain.resolveCredentials()));
      key.renewal.scheduleWithFixedDelay(
          () -> key.renew(chain), RENEW_SECONDS, RENEW_SECONDS, TimeUnit.SECONDS);
      return key;
    } catch (SdkException e) {
      throw Problem.invalid(
          "--backend-credentials aws found no key in the AWS SDK's chain: variables, profile,"
              + " container or instance role");
    }
  }

  public Credentials current() {
    return current;
  }

  private void renew(DefaultCredentialsProvider chain) {
    try {
      current = convert(chain.resolveCredentials());
    } catch (RuntimeException e) {
      LOG.warn(
          "Cannot renew the store's key, so the last one stays in use: {}", FailureMessages.of(e));
    }
  }

  private static Credentials convert(AwsCredentials aws) {
    Secret token =
        aws instanceof AwsSessionCredentials session ? new Secret(session.sessionToken()) : null;
    return new Credentials(aws.accessKeyId(), new Secret(aws.secretAccessKey()), token);
  }

  /** The current key in the SDK's type. */
  AwsCredentials forSdk() {
    Credentials key = current;
    return key.sessionToken() == null
        ? AwsBasicCredentials.create(key.accessKeyId(), key.secret().reveal())
        : AwsSessionCredentials.create(
            key.accessKeyId(), key.secret().reveal(), key.sessionToken().reveal());
  }

  @Override
  public void close() {
    renewal.shutdownNow();
  }
}
