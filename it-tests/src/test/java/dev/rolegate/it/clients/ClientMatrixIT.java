package dev.rolegate.it.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.TestCertificate;
import dev.rolegate.it.support.Unchecked;
import io.minio.BucketExistsArgs;
import io.minio.DownloadObjectArgs;
import io.minio.ListObjectsArgs;
import io.minio.MinioClient;
import io.minio.RemoveObjectArgs;
import io.minio.UploadObjectArgs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.X509TrustManager;
import okhttp3.OkHttpClient;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Object;

/**
 * Each client, on the settings that the manual gives and otherwise its defaults, moves files
 * through the last store at hand: over HTTP and HTTPS, with a key for the bucket and one for a
 * prefix.
 */
@ParameterizedClass(name = "over {0} with a {1} key")
@CsvSource({"http, full", "http, prefix", "https, full", "https, prefix"})
class ClientMatrixIT {
  private static final Site SITE = Sites.all().get(Sites.all().size() - 1);

  private static final Path SCRIPTS = Scratch.PROJECT.resolve("it-tests/src/test/clients");

  /** The large one is over every client's threshold for parts, but for rclone's. */
  private static final Map<String, byte[]> FILES =
      Map.of(
          "empty",
          new byte[0],
          "a b+c/50% é.txt",
          Scratch.bytes(1000),
          "large",
          Scratch.bytes(17_000_000));

  private static final Path SOURCE = Scratch.folder();

  @Parameter(0)
  String scheme;

  @Parameter(1)
  String scope;

  private final Path back = Scratch.folder();
  private Gateway gateway;
  private String bucket;
  private Key key;

  @BeforeAll
  static void writeFiles() throws IOException {
    for (Map.Entry<String, byte[]> file : FILES.entrySet()) {
      Files.createDirectories(SOURCE.resolve(file.getKey()).getParent());
      Files.write(SOURCE.resolve(file.getKey()), file.getValue());
    }
  }

  @BeforeEach
  void makeBucket() {
    gateway = scheme.equals("https") ? SITE.secureGateway() : SITE.gateway();
    bucket = gateway.admin().newBucket();
    gateway.raw("PUT", "/" + bucket + "/other/k").body("x").send().ok();
    key =
        scope.equals("full")
            ? gateway.admin().keyWith("storage.editor", "bucket/" + bucket)
            : gateway.admin().keyByRule(bucket, "storage.object-editor", "team/a/*");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void awsCli(int version) {
    check(run("aws.sh", AwsCli.ofVersion(version)));
  }

  @Test
  void boto3() {
    Program.assumeInstalled("boto3", Program.succeeds("python3", "-c", "import boto3"));
    check(run(List.of("python3", SCRIPTS.resolve("with_boto3.py").toString())));
  }

  @Test
  void sdkForJavaScript() {
    Program.assumeInstalled(
        "the AWS SDK for JavaScript",
        Files.isDirectory(SCRIPTS.resolve("node_modules/@aws-sdk/lib-storage")));
    check(run(List.of("node", SCRIPTS.resolve("sdk.mjs").toString())));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rclone", "s3cmd", "restic"})
  void command(String tool) {
    Program.assumeInstalled(tool);
    String listed = run(tool + ".sh", tool);
    if (tool.equals("restic")) {
      assertThat(listed).contains("no errors were found");
      checkFiles();
    } else {
      check(listed);
    }
  }

  @Test
  void sdkForJava() {
    try (S3AsyncClient s3 = Sdk.async(gateway.url(), key).multipartEnabled(true).build()) {
      FILES
          .keySet()
          .forEach(
              name ->
                  s3.putObject(
                          put -> put.bucket(bucket).key("team/a/" + name), SOURCE.resolve(name))
                      .join());
    }
    S3Client s3 = gateway.s3(key);
    String listed =
        s3.listObjectsV2(list -> list.bucket(bucket).delimiter("/")).commonPrefixes().toString();
    for (S3Object object :
        s3.listObjectsV2Paginator(list -> list.bucket(bucket).prefix("team/")).contents()) {
      s3.getObject(get -> get.bucket(bucket).key(object.key()), target(object.key()));
      s3.deleteObject(delete -> delete.bucket(bucket).key(object.key()));
    }
    check(listed);
  }

  @Test
  void minioForJava() throws Exception {
    OkHttpClient http =
        new OkHttpClient.Builder()
            .sslSocketFactory(
                TestCertificate.context().getSocketFactory(),
                (X509TrustManager) TestCertificate.trustManagers()[0])
            .build();
    MinioClient minio =
        MinioClient.builder()
            .endpoint(gateway.url().toString())
            .credentials(key.id(), key.secret())
            .httpClient(http)
            .build();
    assertThat(minio.bucketExists(BucketExistsArgs.builder().bucket(bucket).build())).isTrue();
    for (String name : FILES.keySet()) {
      minio.uploadObject(
          UploadObjectArgs.builder()
              .bucket(bucket)
              .object("team/a/" + name)
              .filename(SOURCE.resolve(name).toString())
              .build());
    }
    StringBuilder listed = new StringBuilder();
    for (io.minio.Result<io.minio.messages.Item> item :
        minio.listObjects(ListObjectsArgs.builder().bucket(bucket).build())) {
      listed.append(item.get().objectName());
    }
    for (io.minio.Result<io.minio.messages.Item> item :
        minio.listObjects(
            ListObjectsArgs.builder().bucket(bucket).prefix("team/").recursive(true).build())) {
      String name = item.get().objectName();
      minio.downloadObject(
          DownloadObjectArgs.builder()
              .bucket(bucket)
              .object(name)
              .filename(target(name).toString())
              .build());
      minio.removeObject(RemoveObjectArgs.builder().bucket(bucket).object(name).build());
    }
    check(listed.toString());
  }

  private Path target(String objectKey) {
    Path file = back.resolve(objectKey.substring("team/a/".length()));
    Unchecked.run(() -> Files.createDirectories(file.getParent()));
    return file;
  }

  private String run(String script, String tool) {
    return run(List.of("sh", "-eu", SCRIPTS.resolve(script).toString(), tool));
  }

  /**
   * Each script uploads SOURCE to team/a, lists the bucket's root, downloads to BACK and deletes.
   */
  private String run(List<String> command) {
    Map<String, String> variables = new HashMap<>(key.variables());
    variables.putAll(
        Map.of(
            "URL",
            gateway.url().toString(),
            "BUCKET",
            bucket,
            "SOURCE",
            SOURCE.toString(),
            "BACK",
            back.toString(),
            "WORK",
            Scratch.folder().toString(),
            "CA",
            TestCertificate.CA.toString(),
            "NODE_EXTRA_CA_CERTS",
            TestCertificate.CA.toString()));
    return Program.start(command, variables).finish().ok();
  }

  private void check(String rootListing) {
    assertThat(rootListing).contains("team/");
    assertThat(rootListing.contains("other/"))
        .as("other/ is in %s", rootListing)
        .isEqualTo(scope.equals("full"));
    assertThat(gateway.raw("GET", "/" + bucket).send().all("Key"))
        .filteredOn(name -> !name.endsWith("/"))
        .containsExactly("other/k");
    checkFiles();
  }

  private void checkFiles() {
    FILES
        .keySet()
        .forEach(
            name ->
                assertThat(
                        Unchecked.get(
                            () -> Files.mismatch(back.resolve(name), SOURCE.resolve(name))))
                    .as(name)
                    .isEqualTo(-1));
    Scratch.delete(back);
    gateway.assertHealthy();
  }
}
