package dev.rolegate.it.transfers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.util.List;
import java.util.stream.Stream;
import software.amazon.awssdk.services.s3.model.S3Object;

/** One transfer between two new buckets, with an account that has just the rights for it. */
record Job(Gateway gateway, String name, String from, String to) {
  static Job between(String fromStore, String toStore, Gateway gateway) {
    Job job =
        new Job(
            gateway,
            Scratch.name(),
            Estate.bucketOn(fromStore, gateway),
            Estate.bucketOn(toStore, gateway));
    gateway
        .admin()
        .apply(
            "{service_accounts: [default/%1$s], groups: {%1$s: {members: [service-account/default/%1$s], permits: [{role: storage.viewer, resource: bucket/%2$s}, {role: storage.uploader, resource: bucket/%3$s}]}}}"
                .formatted(job.name, job.from, job.to))
        .ok();
    return job;
  }

  /** The same between buckets that exist, with an account that may also delete and read. */
  static Job ofAnEditor(Gateway gateway, String from, String to) {
    Job job = new Job(gateway, Scratch.name(), from, to);
    gateway
        .admin()
        .apply(
            "{service_accounts: [default/%1$s], groups: {%1$s: {members: [service-account/default/%1$s], permits: [{role: storage.object-editor, resource: project/default}]}}}"
                .formatted(job.name))
        .ok();
    return job;
  }

  Job on(Gateway other) {
    return new Job(other, name, from, to);
  }

  String path() {
    return "/v1/transfers/" + name;
  }

  /** The further fields are in YAML, each after a comma. */
  String order(String fields) {
    return "{name: %1$s, from: %2$s, to: %3$s, account: default/%1$s%4$s}"
        .formatted(name, from, to, fields);
  }

  void create(String fields) {
    gateway.admin().post("/v1/transfers", order(fields)).ok();
  }

  void start() {
    gateway.admin().post(path() + "/start", "").ok();
  }

  /** Has the two sides compared, and waits for the result. */
  JsonNode verify(boolean bytes) {
    gateway.admin().post(path() + "/verify", "{'bytes': " + bytes + "}").ok();
    Unchecked.await("the verification's end", () -> verification().hasNonNull("ended_at"));
    return verification();
  }

  JsonNode verification() {
    return gateway.admin().get(path() + "/verification").ok();
  }

  /** Each difference that a new verification finds, as {@code key: reason}. */
  List<String> differences(boolean bytes) {
    JsonNode result = verify(bytes);
    assertThat(result.get("state").asText())
        .as("%s", result)
        .isEqualTo(result.get("differences").isEmpty() ? "equal" : "different");
    return result
        .get("differences")
        .valueStream()
        .map(each -> each.get("key").asText() + ": " + each.get("reason").asText())
        .toList();
  }

  void put(String bucket, String key, String content) {
    put(bucket, key, content.getBytes(UTF_8));
  }

  String read(String bucket, String key) {
    return gateway.raw("GET", "/" + bucket + "/" + RawRequest.encode(key)).send().ok().body();
  }

  void put(String bucket, String key, byte[] content) {
    gateway.raw("PUT", "/" + bucket + "/" + RawRequest.encode(key)).body(content).send().ok();
  }

  JsonNode await(String state) {
    Unchecked.await(
        "the state " + state,
        () ->
            gateway.admin().get(path()).ok().get("state").asText().matches(state + "|failed|done"));
    JsonNode transfer = gateway.admin().get(path()).ok();
    assertThat(transfer.get("state").asText()).as("%s%n%s", transfer, latest()).isEqualTo(state);
    return transfer;
  }

  JsonNode latest() {
    return gateway.admin().get(path() + "/iterations").ok().at("/items/0");
  }

  /** The objects that the latest iteration copied, skipped and failed on. */
  List<Integer> counts() {
    JsonNode latest = latest();
    return Stream.of("copied", "skipped", "failed")
        .map(kind -> latest.at("/" + kind + "/objects").asInt())
        .toList();
  }

  List<String> copiedKeys() {
    return gateway
        .s3(gateway.adminKey())
        .listObjectsV2Paginator(list -> list.bucket(to))
        .contents()
        .stream()
        .map(S3Object::key)
        .toList();
  }

  List<String> openUploads() {
    return gateway.raw("GET", "/" + to + "?uploads").send().ok().all("UploadId");
  }

  /** Waits until a large object is partly on its way. */
  void awaitBytesInFlight() {
    Unchecked.await(
        "a part on its way",
        () -> latest().path("bytes_in_progress").asLong() > 500_000 && !openUploads().isEmpty());
  }
}
