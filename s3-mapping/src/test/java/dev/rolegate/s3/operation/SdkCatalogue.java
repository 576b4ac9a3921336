package dev.rolegate.s3.operation;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.s3.SdkRequests;
import dev.rolegate.s3.http.RequestHead;
import java.lang.reflect.Method;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import software.amazon.awssdk.auth.credentials.AnonymousCredentialsProvider;
import software.amazon.awssdk.core.SdkField;
import software.amazon.awssdk.core.SdkPojo;
import software.amazon.awssdk.core.client.config.SdkAdvancedClientOption;
import software.amazon.awssdk.core.protocol.MarshallingType;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.core.traits.RequiredTrait;
import software.amazon.awssdk.core.traits.TraitType;
import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Request;
import software.amazon.awssdk.utils.builder.SdkBuilder;

/** The request that the AWS SDK makes for each S3 operation that it knows. Nothing is sent. */
final class SdkCatalogue implements SdkHttpClient {
  private static final Map<String, Object> FIELDS =
      Map.of(
          "Bucket",
          "bucket",
          "Key",
          "key",
          "UploadId",
          "id",
          "PartNumber",
          1,
          "CopySource",
          "source/key");

  private static final Map<MarshallingType<?>, Object> PLACEHOLDERS =
      Map.of(
          MarshallingType.STRING,
          "text",
          MarshallingType.BOOLEAN,
          true,
          MarshallingType.INTEGER,
          1,
          MarshallingType.LIST,
          List.of());

  private SdkHttpRequest captured;

  static Map<String, RequestHead> requests() throws ReflectiveOperationException {
    SdkCatalogue catalogue = new SdkCatalogue();
    Map<String, RequestHead> requests = new TreeMap<>();
    try (S3Client s3 =
        S3Client.builder()
            .httpClient(catalogue)
            .region(Region.US_EAST_1)
            .endpointOverride(URI.create("http://127.0.0.1:1"))
            .forcePathStyle(true)
            .credentialsProvider(AnonymousCredentialsProvider.create())
            .overrideConfiguration(
                config ->
                    config.putAdvancedOption(
                        SdkAdvancedClientOption.DISABLE_HOST_PREFIX_INJECTION, true))
            .build()) {
      for (Method method : S3Client.class.getMethods()) {
        Class<?>[] types = method.getParameterTypes();
        boolean plain = types.length == 1 || (types.length == 2 && types[1] == RequestBody.class);
        if (plain
            && S3Request.class.isAssignableFrom(types[0])
            && !method.getName().matches(".*(Paginator|AsBytes)|listDirectoryBuckets")) {
          requests.put(
              types[0].getSimpleName().replaceFirst("Request$", ""), catalogue.capture(s3, method));
        }
      }
    }
    return requests;
  }

  private RequestHead capture(S3Client s3, Method method) throws ReflectiveOperationException {
    Object request =
        filled((SdkPojo) method.getParameterTypes()[0].getMethod("builder").invoke(null));
    Object[] arguments =
        method.getParameterCount() == 1
            ? new Object[] {request}
            : new Object[] {request, RequestBody.empty()};
    captured = null;
    assertThatThrownBy(() -> method.invoke(s3, arguments))
        .as(method.getName())
        .hasRootCauseMessage("captured");
    return SdkRequests.received(captured);
  }

  /** Builds it with the fields that the SDK insists on. */
  private static Object filled(SdkPojo builder) {
    for (SdkField<?> field : builder.sdkFields()) {
      String name = field.memberName().replaceFirst("^Destination", "");
      boolean required = field.containsTrait(RequiredTrait.class, TraitType.REQUIRED_TRAIT);
      if (FIELDS.containsKey(name)) {
        field.set(builder, FIELDS.get(name));
      } else if (required && field.marshallingType() == MarshallingType.SDK_POJO) {
        field.set(builder, filled(field.constructor().get()));
      } else if (required) {
        field.set(builder, PLACEHOLDERS.get(field.marshallingType()));
      }
    }
    return ((SdkBuilder<?, ?>) builder).build();
  }

  @Override
  public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
    captured = request.httpRequest();
    throw new IllegalStateException("captured");
  }

  @Override
  public void close() {}
}
