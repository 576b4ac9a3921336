package dev.rolegate.it.stores;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Runs a class's tests once for each store at hand, each test with a new bucket. */
@ParameterizedClass(name = "on {0}")
@MethodSource("dev.rolegate.it.stores.Sites#all")
public abstract class OnEveryStore {
  @Parameter protected Site site;

  protected Gateway gateway;
  protected S3Client s3;
  protected String bucket;

  @BeforeEach
  void makeBucket() {
    gateway = site.gateway();
    s3 = site.admin();
    bucket = gateway.admin().newBucket();
  }

  @AfterEach
  void checkGateway() {
    gateway.assertHealthy();
  }

  /**
   * A request about the bucket, signed by the admin. The rest of its target follows the bucket's
   * name.
   */
  protected RawRequest raw(String method, String rest) {
    return gateway.raw(method, "/" + bucket + rest);
  }

  protected void put(String key, String content) {
    s3.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromString(content));
  }

  protected List<String> keys() {
    return s3.listObjectsV2Paginator(list -> list.bucket(bucket)).contents().stream()
        .map(S3Object::key)
        .toList();
  }

  /** Asserts that each request has that outcome, and that none changes the store. */
  protected void assertRefused(String outcome, RawRequest... requests) {
    site.assertUnchanged(
        bucket,
        () -> {
          for (RawRequest request : requests) {
            RawAnswer answer = request.send();
            assertThat(answer.outcome())
                .as("%s%s", new String(request.head(), ISO_8859_1), answer.body())
                .matches(outcome);
          }
        });
  }
}
