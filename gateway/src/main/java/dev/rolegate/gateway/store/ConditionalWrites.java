package dev.rolegate.gateway.store;

import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.ObjectState;
import dev.rolegate.s3.operation.OperationType;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Enforces write conditions on one store, whatever the store supports. The store receives the
 * conditions that it honours, and those also hold against unconditional writes. Unless it honours
 * all, the gateway also checks every conditional write under the object's lock. Otherwise an upload
 * that the store checks would race with a copy that it does not. For use on an event loop.
 */
public final class ConditionalWrites implements AutoCloseable {
  private final StoreClient client;
  private final ConditionSupport support;
  private final ConditionalWriteLocks locks;

  ConditionalWrites(StoreClient client, ConditionSupport support, ConditionalWriteLocks locks) {
    this.client = client;
    this.support = support;
    this.locks = locks;
  }

  /**
   * Leaves in the request only the conditions that the store honours, in the form that it needs.
   */
  public Future<ConditionalWrite> prepare(OperationType type, String bucket, StoreRequest request) {
    if (!Conditions.areIn(request.headers())) {
      return Future.succeededFuture(ConditionalWrite.UNCHECKED);
    }
    return support.in(bucket).compose(honoured -> prepare(type, request, honoured));
  }

  /**
   * Whether the store itself enforces the operation's conditions, so they hold against any write.
   */
  public Future<Boolean> isHonoured(OperationType type, String bucket) {
    return support
        .in(bucket)
        .map(known -> known.filter(honoured -> honoured.cover(type)).isPresent());
  }

  /**
   * The header that makes the store copy from that bucket only while the source has the ETag. Empty
   * if the store would ignore it.
   */
  public Future<Map<String, String>> sourceCondition(
      OperationType type, String bucket, String etag) {
    return support
        .in(bucket)
        .map(
            known ->
                known
                    .map(
                        honoured -> honoured.header(type, HonouredConditions.SOURCE_IF_MATCH, etag))
                    .orElse(Map.of()));
  }

  private Future<ConditionalWrite> prepare(
      OperationType type, StoreRequest request, Optional<HonouredConditions> known) {
    Conditions conditions = Conditions.takeFrom(request.headers(), "");
    if (known.isEmpty()) {
      // Another replica may know that the store honours all, and so take no lock.
      request.headers().putAll(conditions.headers());
      return Future.succeededFuture(lockedAndSent(type, request, conditions));
    }
    HonouredConditions honoured = known.get();
    // A store checks a condition against the current version only, and the embedded store has no
    // ETag for a folder marker.
    if (request.parameters().containsKey("versionId")
        || (client.store().embedded() && request.path().endsWith("/"))) {
      return Future.succeededFuture(locked(request, conditions));
    }
    Consumer<@Nullable String> expect =
        etag ->
            request
                .headers()
                .putAll(
                    etag == null
                        ? honoured.header(type, Conditions.IF_NONE_MATCH, "*")
                        : honoured.header(type, Conditions.IF_MATCH, etag));
    boolean plain =
        conditions.onlyMatch().isPresent()
            || (conditions.isOnlyAbsence() && type != OperationType.DELETE_OBJECT);
    if (plain) {
      expect.accept(conditions.onlyMatch().orElse(null));
    }
    if (!honoured.coverEveryWrite()) {
      return Future.succeededFuture(lockedAndSent(type, request, conditions));
    } else if (plain) {
      return Future.succeededFuture(ConditionalWrite.UNCHECKED);
    }
    // The gateway checks any other condition, and makes the write conditional on the ETag it saw. A
    // delete that saw no object sends an ETag that no object has.
    return check(request, conditions)
        .map(
            seen -> {
              expect.accept(
                  seen.map(ObjectState::etag)
                      .orElse(type == OperationType.DELETE_OBJECT ? "0" : null));
              return ConditionalWrite.UNCHECKED;
            });
  }

  /**
   * Avoids a deadlock. A store that locks the object during a conditional upload would block the
   * gateway's check while it waits for the last byte. So it gets the condition only after the
   * check.
   */
  private ConditionalWrite lockedAndSent(
      OperationType type, StoreRequest request, Conditions conditions) {
    ConditionalWrite locked = locked(request, conditions);
    if (type != OperationType.PUT_OBJECT || !support.locksDuringUploads()) {
      return locked;
    }
    Map<String, String> sent = new HashMap<>(request.headers());
    Conditions.takeFrom(request.headers(), "");
    sent.keySet().removeAll(request.headers().keySet());
    return new ConditionalWrite() {
      @Override
      public <T> Future<T> commit(Supplier<Future<T>> finish) {
        return locked.commit(
            () -> {
              request.headers().putAll(sent);
              return finish.get();
            });
      }

      @Override
      public boolean needsTheWholeRequest() {
        return !sent.isEmpty();
      }
    };
  }

  private ConditionalWrite locked(StoreRequest request, Conditions conditions) {
    return new ConditionalWrite() {
      @Override
      public <T> Future<T> commit(Supplier<Future<T>> finish) {
        return locks.holding(
            client.store().name() + request.path(), () -> check(request, conditions), finish);
      }
    };
  }

  /** Checks the conditions against the object's current state, and returns that state. */
  public Future<Optional<ObjectState>> check(StoreRequest request, Conditions conditions) {
    return new ObjectLookup(client)
        .stateOf(request)
        .map(
            object -> {
              conditions.check(object.orElse(null));
              return object;
            });
  }

  @Override
  public void close() {
    support.close();
    locks.close();
  }
}
