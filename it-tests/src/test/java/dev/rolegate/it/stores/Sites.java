package dev.rolegate.it.stores;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.Unchecked;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.MinIOContainer;
import org.testcontainers.utility.DockerImageName;
import software.amazon.awssdk.services.s3.S3Client;

/** The stores at hand, each started once for the whole suite. */
public final class Sites {
  private static final String MINIO_IMAGE = "quay.io/minio/minio:RELEASE.2025-09-07T16-13-09Z";
  private static final Key MINIO_KEY = new Key("minio-access", "minio-secret-0123456789");
  private static final String REGION = "us-east-1";
  private static final List<Site> ALL = find(System.getenv());

  private Sites() {}

  public static List<Site> all() {
    return ALL;
  }

  public static Site embedded() {
    return ALL.get(0);
  }

  private static List<Site> find(Map<String, String> variables) {
    List<Site> sites = new ArrayList<>(List.of(new Site("the embedded store", null, null, REGION)));
    if (variables.containsKey("MINIO_BINARY")) {
      sites.add(
          new Site("MinIO (binary)", startMinio(variables.get("MINIO_BINARY")), MINIO_KEY, REGION));
    } else if (DockerClientFactory.instance().isDockerAvailable()) {
      String image = variables.getOrDefault("MINIO_IMAGE", MINIO_IMAGE);
      MinIOContainer minio =
          new MinIOContainer(DockerImageName.parse(image).asCompatibleSubstituteFor("minio/minio"))
              .withUserName(MINIO_KEY.id())
              .withPassword(MINIO_KEY.secret());
      minio.start();
      sites.add(new Site("MinIO (" + image + ")", URI.create(minio.getS3URL()), MINIO_KEY, REGION));
    } else {
      System.out.println("MinIO is skipped: Docker is not running, and MINIO_BINARY is not set.");
    }
    if (variables.containsKey("TEST_STORE_URL")) {
      Key key =
          new Key(
              requireNonNull(variables.get("TEST_STORE_ACCESS_KEY"), "TEST_STORE_ACCESS_KEY"),
              requireNonNull(variables.get("TEST_STORE_SECRET_KEY"), "TEST_STORE_SECRET_KEY"));
      String url = variables.get("TEST_STORE_URL");
      sites.add(
          new Site(
              variables.getOrDefault("TEST_STORE_NAME", url),
              URI.create(url),
              key,
              variables.getOrDefault("TEST_STORE_REGION", REGION)));
    }
    System.out.println("The suite runs on: " + sites);
    return List.copyOf(sites);
  }

  private static URI startMinio(String binary) {
    int port = Scratch.freePort();
    // Quiet keeps it from looking for updates. On one disk, old releases lose an object's metadata
    // when an overwrite fails.
    Program minio =
        Program.start(
            List.of(
                binary,
                "server",
                "--quiet",
                "--config-dir",
                Scratch.folder().toString(),
                "--address",
                "127.0.0.1:" + port,
                Scratch.folder() + "/disk{1...4}"),
            Map.of(
                "MINIO_ACCESS_KEY",
                MINIO_KEY.id(),
                "MINIO_SECRET_KEY",
                MINIO_KEY.secret(),
                "MINIO_ROOT_USER",
                MINIO_KEY.id(),
                "MINIO_ROOT_PASSWORD",
                MINIO_KEY.secret(),
                "MINIO_CI_CD",
                "on",
                "MINIO_BROWSER",
                "off",
                "MINIO_UPDATE",
                "off"));
    URI url = URI.create("http://127.0.0.1:" + port);
    S3Client client = Sdk.sync(url, MINIO_KEY).build();
    Unchecked.await(
        "MinIO",
        () -> {
          assertThat(minio.process().isAlive()).as(minio.out() + minio.err()).isTrue();
          return catchThrowable(client::listBuckets) == null;
        });
    return url;
  }
}
