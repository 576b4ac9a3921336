package dev.rolegate.gateway.observe;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Ground;
import dev.rolegate.gateway.audit.Outcome;
import dev.rolegate.gateway.audit.Recorder;
import dev.rolegate.gateway.audit.Target;
import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.exchange.Trace;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Need;
import dev.rolegate.s3.operation.Operation;
import java.time.Clock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes the audit events of S3 requests: refusals, and what each bucket's mode asks for. */
public record RequestAudit(Recorder recorder, Supplier<World> worlds, Clock clock) {
  void record(Exchange exchange, Ending ending) {
    Trace trace = exchange.trace();
    Allowed allowed = trace.allowed();
    if (ending == Ending.REFUSED || (allowed == null && hidesABucket(trace))) {
      refusal(exchange, null, requireNonNull(trace.error()));
    } else if (allowed != null && !trace.keys().isEmpty()) {
      trace
          .keys()
          .forEach(
              (key, refusal) ->
                  refusal.ifPresentOrElse(
                      error -> refusal(exchange, key, error),
                      () ->
                          use(exchange, ending, allowed, allowed.operation().bucket(), key, true)));
    } else if (allowed != null) {
      Operation operation = allowed.operation();
      String method = operation.type().method();
      use(
          exchange,
          ending,
          allowed,
          operation.bucket(),
          operation.key(),
          !method.equals("GET") && !method.equals("HEAD"));
      if (operation.source() != null) {
        use(
            exchange,
            ending,
            allowed,
            operation.source().bucket(),
            operation.source().key(),
            false);
      }
    }
  }

  /** Another tenant's bucket is refused as if it were absent. */
  private static boolean hidesABucket(Trace trace) {
    return trace.error() != null
        && trace.error().is(ErrorCode.NO_SUCH_BUCKET)
        && trace.world() != null
        && trace
            .world()
            .liveBucket(trace.error().details().getOrDefault("BucketName", ""))
            .isPresent();
  }

  private void use(
      Exchange exchange,
      Ending ending,
      Allowed allowed,
      String bucketName,
      String key,
      boolean write) {
    World world = allowed.decider().world();
    Bucket bucket = world.liveBucket(bucketName).orElse(null);
    if (bucket == null || !bucket.audit().records(write)) {
      return;
    }
    Operation operation = allowed.operation();
    Need need = Need.of(operation).get(0);
    Question question =
        operation.source() != null && !write
            ? new Question(
                allowed.account(), Permission.STORAGE_OBJECTS_DOWNLOAD, bucket, new Keys.One(key))
            : new Question(
                allowed.account(),
                need.permission(),
                bucket,
                key.isEmpty() ? need.keys() : new Keys.One(key));
    Target target = Target.of(world, bucket).withKey(key.isEmpty() ? keyOf(operation) : key);
    recorder.record(
        new Event(
            clock.instant(),
            "s3." + operation.type().s3Name(),
            ending == Ending.OK ? Outcome.ALLOWED : Outcome.FAILED,
            author(exchange, null, target),
            target,
            Ground.of(allowed.decider(), question),
            details(exchange, operation, exchange.trace().error())));
  }

  private void refusal(Exchange exchange, @Nullable String batchKey, S3Exception error) {
    Trace trace = exchange.trace();
    recorder.recordRefusal(
        trace.caller() != null ? trace.caller().key().id() : exchange.client(),
        () -> {
          World world = requireNonNullElseGet(trace.world(), worlds);
          RequestHead head = exchange.arrival().head();
          Operation operation = trace.operation() != null ? trace.operation() : unproven(head);
          AccessKey key =
              trace.caller() != null
                  ? trace.caller().key()
                  : trace.world() == null ? Authenticator.namedBy(head, world).orElse(null) : null;
          Target target =
              targetOf(
                      world,
                      error.details().getOrDefault("BucketName", head.bucket()),
                      key,
                      trace.world() != null)
                  .withKey(
                      batchKey != null
                          ? batchKey
                          : operation != null ? keyOf(operation) : head.key());
          return new Event(
              clock.instant(),
              "s3." + (operation == null ? "Unknown" : operation.type().s3Name()),
              Outcome.REFUSED,
              author(exchange, key, target),
              target,
              null,
              details(exchange, operation, error));
        });
  }

  /**
   * A refusal is told to the bucket's tenant, and a bad signature to the tenant of its key. With
   * neither, it is told to the operators.
   */
  private static Target targetOf(
      World world, String bucketName, @Nullable AccessKey key, boolean proven) {
    Id home = key == null ? null : world.get(Account.class, key.accountId()).tenantId();
    return world
        .bucket(bucketName)
        .filter(bucket -> proven || home == null || home.equals(bucket.tenantId()))
        .map(bucket -> Target.of(world, bucket))
        .orElseGet(
            () ->
                Target.named(
                    home != null ? home : world.tenant(Tenant.FIRST).orElseThrow().id(),
                    bucketName.isEmpty() ? "tenant" : "bucket/" + bucketName));
  }

  private static Author author(Exchange exchange, @Nullable AccessKey claimed, Target target) {
    Trace trace = exchange.trace();
    if (trace.world() == null) {
      return Author.unverified(claimed, exchange.origin());
    }
    return trace.caller() == null
        ? Author.anonymous(exchange.origin())
        : Author.holding(trace.caller().key(), trace.world(), target.tenantId(), exchange.origin());
  }

  private static ObjectNode details(
      Exchange exchange, @Nullable Operation operation, @Nullable S3Exception error) {
    ObjectNode details =
        JsonNodeFactory.instance.objectNode().put("status", exchange.response().status());
    if (operation != null) {
      String version = operation.parameters().get("versionId");
      details
          .put("version_id", version == null ? null : Target.cut(version))
          .put(
              "copy_source",
              operation.source() == null
                  ? null
                  : Target.cut(operation.source().bucket() + "/" + operation.source().key()));
    }
    if (error != null) {
      details.put("error", Target.cut(error.code())).put("reason", Target.cut(error.getMessage()));
    }
    return details.removeNulls();
  }

  private static String keyOf(Operation operation) {
    return operation.type().isListing()
        ? operation.parameters().getOrDefault("prefix", "")
        : operation.key();
  }

  /** What a request that proved nothing was asking for, if that is clear. */
  private static @Nullable Operation unproven(RequestHead head) {
    try {
      return Operation.of(head);
    } catch (S3Exception malformed) {
      return null;
    }
  }
}
