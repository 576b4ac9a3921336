package dev.rolegate.it.benchmark;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.Unchecked;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;

/** A transfer beside {@code rclone copy}, from one real store to another. */
final class Moves {
  private final Contender source;
  private final Contender destination;
  private final S3Client from;
  private final S3Client to;

  private Moves(Contender source, Contender destination) {
    this.source = source;
    this.destination = destination;
    this.from = client(source);
    this.to = client(destination);
  }

  /** The source is the store in {@code SOURCE_STORE_URL}. */
  static void run(Contender destination) {
    Function<String, String> variable =
        name -> requireNonNull(System.getenv("SOURCE_STORE_" + name), "SOURCE_STORE_" + name);
    Moves moves =
        new Moves(
            Contender.straight(
                URI.create(variable.apply("URL")),
                new Key(variable.apply("ACCESS_KEY"), variable.apply("SECRET_KEY"))),
            destination);
    Path config =
        Scratch.file(
            "config.yaml",
            "stores: {old: {url: '%s', access_key: '%s', secret_key: '%s'}}"
                .formatted(
                    moves.source.url(), moves.source.key().id(), moves.source.key().secret()));
    try (Contender rolegate =
        Contender.rolegate(
            destination.url(),
            destination.key(),
            Scratch.folder(),
            "0,1",
            "--config",
            config.toString())) {
      Report.table("Transfers", "Objects", "Way", "Seconds", "The gateway's peak MiB");
      moves.measure(rolegate, "8 of 128 MiB", 8, 128 << 20, 5);
      moves.measure(rolegate, "20,000 of 4 KiB", 20_000, 4096, 1);
    }
  }

  private void measure(Contender rolegate, String label, int count, int size, int repeats) {
    Gateway gateway = rolegate.gateway();
    String bucket = Scratch.name();
    gateway.cli("bucket", "create", bucket, "--store", "old").ok();
    byte[] content = Scratch.bytes(size);
    inParallel(
        count,
        key -> from.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromBytes(content)));
    Map<String, Consumer<String>> ways = new LinkedHashMap<>();
    ways.put("A transfer", target -> transfer(gateway.admin(), bucket, target));
    ways.put(
        "`rolegate transfer create --watch`",
        target ->
            gateway
                .cli(
                    "transfer",
                    "create",
                    target,
                    "--from",
                    bucket,
                    "--to",
                    target,
                    "--account",
                    "default/admin",
                    "--watch")
                .ok());
    ways.put("`rclone copy`", target -> rclone(bucket, target));
    ways.put("`rclone copy --transfers 16`", target -> rclone(bucket, target, "--transfers", "16"));
    Map<String, List<Double>> times = new HashMap<>();
    for (int repeat = 0; repeat < repeats; repeat++) {
      ways.forEach(
          (way, copy) -> {
            String target = gateway.admin().newBucket();
            long before = System.nanoTime();
            copy.accept(target);
            times
                .computeIfAbsent(way, first -> new ArrayList<>())
                .add((System.nanoTime() - before) / 1e9);
            check(target, count, content);
            gateway.cli("bucket", "purge", target).ok();
            // A store may free the space in the background, which the next copy should not pay for.
            Unchecked.run(() -> Thread.sleep(8000));
          });
    }
    ways.keySet()
        .forEach(
            way ->
                Report.row(
                    label,
                    way,
                    Report.spread(times.get(way)),
                    !way.contains("rclone") ? (Object) rolegate.peakResidentMebibytes() : ""));
  }

  /** From the call that creates it until the API shows it done. */
  private static void transfer(AdminApi admin, String bucket, String target) {
    String state =
        admin
            .post(
                "/v1/transfers",
                "{name: %2$s, from: %1$s, to: %2$s, account: default/admin}"
                    .formatted(bucket, target))
            .ok()
            .get("state")
            .asText();
    while (state.equals("running")) {
      Unchecked.run(() -> Thread.sleep(200));
      state = admin.get("/v1/transfers/" + target).ok().get("state").asText();
    }
    assertThat(state).isEqualTo("done");
  }

  /** Every object is there with its size. Up to 100 are compared byte for byte. */
  private void check(String bucket, int count, byte[] content) {
    assertThat(
            to.listObjectsV2Paginator(list -> list.bucket(bucket)).contents().stream()
                .filter(object -> object.size() == content.length)
                .count())
        .isEqualTo(count);
    IntStream.range(0, Math.min(100, count))
        .forEach(
            i ->
                assertThat(
                        Arrays.equals(
                            to.getObjectAsBytes(get -> get.bucket(bucket).key(keyOf(i)))
                                .asByteArrayUnsafe(),
                            content))
                    .isTrue());
  }

  private void rclone(String bucket, String target, String... flags) {
    Map<String, String> variables = new HashMap<>(Map.of("RCLONE_CONFIG", ""));
    Map.of("OLD", source, "NEW", destination)
        .forEach(
            (name, store) ->
                Map.of(
                        "TYPE",
                        "s3",
                        "PROVIDER",
                        "Other",
                        "ENDPOINT",
                        store.url().toString(),
                        "ACCESS_KEY_ID",
                        store.key().id(),
                        "SECRET_ACCESS_KEY",
                        store.key().secret())
                    .forEach(
                        (setting, value) ->
                            variables.put("RCLONE_CONFIG_" + name + "_" + setting, value)));
    Program.start(
            Stream.concat(
                    Stream.of(
                        "taskset", "-c", "0,1", "rclone", "copy", "old:" + bucket, "new:" + target),
                    Stream.of(flags))
                .toList(),
            variables)
        .finish()
        .ok();
  }

  private static void inParallel(int count, Consumer<String> step) {
    Unchecked.atOnce(
        4,
        thread -> {
          IntStream.iterate(thread, i -> i < count, i -> i + 4)
              .mapToObj(Moves::keyOf)
              .forEach(step);
          return true;
        });
  }

  private static String keyOf(int number) {
    return "%02d/%05d".formatted(number % 50, number);
  }

  private static S3Client client(Contender store) {
    return Sdk.sync(store.url(), store.key())
        .serviceConfiguration(config -> config.chunkedEncodingEnabled(false))
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
        .build();
  }
}
