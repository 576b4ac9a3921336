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
 * Makes conditions hold on one store, whatever it does with them. The store is sent those that it
 * honours, which also hold against unconditional writes. Unless it honours all, every conditional
 * write is checked here too, under the object's lock: an upload that the store checks would
 * otherwise race with a copy that it does not. For use on an event loop.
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

  /** Leaves in the request only the conditions that the store honours, as it needs them spelt. */
  public Future<ConditionalWrite> prepare(OperationType type, String bucket, StoreRequest request) {
    if (!Conditions.areIn(request.headers())) {
      return Future.succeededFuture(ConditionalWrite.UNCHECKED);
    }
    return support.in(bucket).compose(honoured -> prepare(type, request, honoured));
  }

  /** Whether the store itself keeps the operation's conditions, and so against any other write. */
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
    // A store holds a condition against the current version, and the embedded one knows no ETag
    // of a folder marker.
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
    // Any other condition is checked here, and the store then told to expect what was seen. A
    // deletion that saw nothing expects an ETag that no object has.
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
   * A store that locks the object during a conditional upload would keep our look at it waiting,
   * while it waits itself for the last byte. So it gets the condition only once we have looked.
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

  /** Holds the conditions against the request's object as it is now, and gives what it saw. */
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
