package dev.rolegate.it.roles;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import software.amazon.awssdk.core.async.AsyncRequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.DeletedObject;
import software.amazon.awssdk.services.s3.model.ListBucketsResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.S3Response;

/** The ten general and storage roles by every supported operation, with permits at each level. */
class RoleMatrixIT extends OnEveryStore {
  private static final List<String> ROLES =
      List.of(
          "auditor",
          "viewer",
          "editor",
          "admin",
          "storage.object-viewer",
          "storage.object-lister",
          "storage.viewer",
          "storage.uploader",
          "storage.object-editor",
          "storage.editor");
  private static final byte[] LARGE = Scratch.bytes((5 << 20) + 100);

  enum Level {
    TENANT,
    PROJECT,
    BUCKET
  }

  static Stream<Arguments> grants() {
    return ROLES.stream()
        .flatMap(role -> Stream.of(Level.values()).map(level -> Arguments.of(role, level)));
  }

  static Stream<Arguments> grantsAndClients() {
    return grants()
        .flatMap(
            grant ->
                Stream.of(Client.values())
                    .map(client -> Arguments.of(grant.get()[0], grant.get()[1], client)));
  }

  /**
   * Makes a project with the buckets in it, and a key of that project with the role at the level.
   */
  private Key grant(String role, Level level, String... buckets) {
    String project = Scratch.name();
    gateway.admin().apply("projects: [" + project + "]").ok();
    S3Client owner = gateway.s3(gateway.admin().keyIn(project, "admin", "project/" + project));
    Stream.of(buckets)
        .forEach(
            name ->
                owner.createBucket(
                    create ->
                        create
                            .bucket(name)
                            .objectLockEnabledForBucket(
                                site.has(Feature.OBJECT_LOCK) ? true : null)));
    String[] resources =
        switch (level) {
          case TENANT -> new String[] {"tenant"};
          case PROJECT -> new String[] {"project/" + project};
          case BUCKET -> Stream.of(buckets).map(name -> "bucket/" + name).toArray(String[]::new);
        };
    return gateway.admin().keyIn(project, role, resources);
  }

  @ParameterizedTest(name = "{0} on the {1}, {2}")
  @MethodSource("grantsAndClients")
  void aRoleCanDoExactlyWhatTheTablesSay(String role, Level level, Client client) {
    String own = Scratch.name();
    String empty = Scratch.name();
    String unused = Scratch.name();
    Function<Calls.Call, Object> send =
        client.connect(gateway.url(), grant(role, level, own, empty));
    List<Calls.Call> calls = new Calls(site, own, empty, unused).all();
    assertThat(calls)
        .map(Calls.Call::name)
        .containsExactlyInAnyOrderElementsOf(Tables.supportedOperations());
    Function<Calls.Call, Optional<String>> missing =
        call ->
            Tables.needs(call.name()).stream()
                .filter(
                    permission ->
                        !Tables.grants(role, permission)
                            || (level == Level.BUCKET && call.name().equals("CreateBucket")))
                .findFirst();

    site.assertUnchanged(
        List.of(own, empty, unused),
        () ->
            calls.forEach(
                call ->
                    missing
                        .apply(call)
                        .ifPresent(
                            permission -> {
                              S3Exception error =
                                  Sdk.error(() -> assertThat(send.apply(call)).isNotNull());
                              assertThat(error.statusCode()).as(call.name()).isEqualTo(403);
                              assertThat(error.requestId()).isNotEmpty();
                              String message =
                                  error
                                      .awsErrorDetails()
                                      .sdkHttpResponse()
                                      .firstMatchingHeader("x-amz-error-message")
                                      .orElse(error.awsErrorDetails().errorMessage());
                              assertThat(message)
                                  .as(call.name())
                                  .contains(
                                      "lacks " + permission + " on ",
                                      "the smallest role that has it is ");
                            })));

    SoftAssertions.assertSoftly(
        softly ->
            calls.stream()
                .filter(call -> missing.apply(call).isEmpty())
                .forEach(
                    call -> {
                      Throwable failure =
                          catchThrowable(() -> checkResult(call, send.apply(call), own, level));
                      if (failure != null) {
                        softly
                            .assertThat(isTheStoresOwnAnswer(call, failure))
                            .as("%s failed with %s", call.name(), failure)
                            .isTrue();
                      }
                    }));
    assertThat(site.stored(own, "read")).asString(UTF_8).isEqualTo(Calls.CONTENT);
  }

  private void checkResult(Calls.Call call, Object result, String own, Level level) {
    switch (call.name()) {
      case "GetObject" -> assertThat(result).isEqualTo(Calls.CONTENT);
      case "PutObject" ->
          assertThat(site.stored(own, "put")).asString(UTF_8).isEqualTo(Calls.CONTENT);
      case "CopyObject" ->
          assertThat(site.stored(own, "copy")).asString(UTF_8).isEqualTo(Calls.CONTENT);
      case "CompleteMultipartUpload" ->
          assertThat(site.stored(own, "done")).asString(UTF_8).isEqualTo(Calls.CONTENT);
      case "DeleteObject" ->
          assertThatThrownBy(() -> site.stored(own, "delete"))
              .hasMessageMatching("(?s).*(NoSuchFile|404).*");
      case "DeleteObjects" ->
          assertThat(((DeleteObjectsResponse) result).deleted())
              .map(DeletedObject::key)
              .containsExactly("batch");
      case "ListObjectsV2" ->
          assertThat(((ListObjectsV2Response) result).contents())
              .map(S3Object::key)
              .contains("read");
      case "ListBuckets" -> {
        List<String> names =
            ((ListBucketsResponse) result).buckets().stream().map(each -> each.name()).toList();
        assertThat(names).contains(own);
        assertThat(names.contains(bucket))
            .as("another project's bucket is listed")
            .isEqualTo(level == Level.TENANT);
      }
      default -> assertThat(result).isInstanceOf(S3Response.class);
    }
  }

  /** The gateway let the call through, and the store lacks the feature or has no such setting. */
  private boolean isTheStoresOwnAnswer(Calls.Call call, Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (!(cause instanceof S3Exception error) || call.feature() == null) {
      return false;
    }
    String code = error.awsErrorDetails().errorCode();
    return site.has(call.feature())
        ? code.equals("ServerSideEncryptionConfigurationNotFoundError")
        : !code.matches("AccessDenied|BadGateway|InternalError");
  }

  @ParameterizedTest
  @EnumSource(
      names = {
        "VERSIONS",
        "TAGS",
        "OBJECT_LOCK",
        "LIFECYCLE",
        "BUCKET_ENCRYPTION",
        "ATTRIBUTES",
        "ARCHIVES"
      })
  void anAdminCarriesOutEachOptionalOperation(Feature feature) {
    site.assume(feature);
    String own = Scratch.name();
    Function<Calls.Call, Object> send =
        Client.SYNC.connect(gateway.url(), grant("admin", Level.BUCKET, own));

    assertThat(new Calls(site, own, own, own).all())
        .filteredOn(call -> call.feature() == feature)
        .isNotEmpty()
        .allSatisfy(
            call ->
                assertThat(((S3Response) send.apply(call)).sdkHttpResponse().isSuccessful())
                    .isTrue());
  }

  @ParameterizedTest(name = "{0} on the {1}")
  @MethodSource("grants")
  void theMultipartClientUploadsOnlyWithTheRightRole(String role, Level level) {
    String own = Scratch.name();
    try (S3AsyncClient client = Sdk.multipart(gateway.url(), grant(role, level, own))) {
      Runnable upload =
          () ->
              client
                  .putObject(put -> put.bucket(own).key("large"), AsyncRequestBody.fromBytes(LARGE))
                  .join();
      if (Tables.grants(role, "storage.multipart.create")) {
        upload.run();
        assertThat(site.stored(own, "large")).isEqualTo(LARGE);
      } else {
        site.assertUnchanged(
            own, () -> assertThat(Sdk.refusal(upload)).isEqualTo("403 AccessDenied"));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"PROJECT", "BUCKET"})
  void evenAdminReachesNothingBesideItsResource(Level level) {
    Function<Calls.Call, Object> send =
        Client.SYNC.connect(gateway.url(), grant("admin", level, Scratch.name()));
    String other = Scratch.name();
    grant("admin", level, other);
    List<Calls.Call> calls =
        new Calls(site, other, other, other)
            .all().stream()
                .filter(call -> !call.name().matches("ListBuckets|CreateBucket"))
                .toList();

    site.assertUnchanged(
        other,
        () ->
            assertThat(calls)
                .allSatisfy(
                    call ->
                        assertThat(
                                Sdk.error(() -> assertThat(send.apply(call)).isNotNull())
                                    .statusCode())
                            .isEqualTo(403)));
  }
}
