package dev.rolegate.gateway.proxy.forward;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.store.ObjectLookup;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.answer.AnswerHeaders;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.EntityTags;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The ETag conditions of a GET or HEAD. Stores differ on quotes, lists and {@code *}, so the store
 * is sent at most one ETag, in quotes, and the gateway checks every response against the conditions
 * itself.
 */
record ReadConditions(UpstreamRequest upstream) {
  private static final Set<String> OF_A_304 =
      Set.of("ETag", "Last-Modified", "Cache-Control", "Expires", "x-amz-version-id");

  static boolean areIn(Operation operation) {
    Map<String, String> headers = operation.headers();
    return operation.type().permission() == Permission.STORAGE_OBJECTS_DOWNLOAD
        && (Conditions.areIn(headers) || headers.containsKey("if-range"));
  }

  Future<Void> forward(StoreRequest request) {
    Map<String, String> headers = request.headers();
    for (String name : List.of(Conditions.IF_MATCH, Conditions.IF_NONE_MATCH, "if-range")) {
      headers.computeIfPresent(
          name,
          (same, value) ->
              EntityTags.isOne(value) && !value.startsWith("W/")
                  ? EntityTags.quoted(value)
                  : value);
    }
    Conditions asked = Conditions.takeFrom(new HashMap<>(headers), "");
    if (upstream.operation().type() == OperationType.GET_OBJECT_ATTRIBUTES) {
      // The response has no header to check the conditions against.
      return send(request, new ResponseRelay(upstream)::pass);
    }
    boolean storeCanDecide =
        Stream.of(Conditions.IF_MATCH, Conditions.IF_NONE_MATCH)
            .map(name -> headers.getOrDefault(name, ""))
            .noneMatch(
                value -> value.contains("*") || value.contains(",") || value.startsWith("W/"));
    if (!storeCanDecide) {
      Conditions.takeFrom(headers, "");
    }
    return send(request, answer -> pass(answer, asked));
  }

  private Future<Void> send(StoreRequest request, Function<StoreResponse, Future<Void>> reader) {
    return upstream.send(
        request,
        Digests.EMPTY_SHA256,
        StoreClient.NO_BODY,
        answer -> {
          if (!ignoredIfRange(request, answer)) {
            return reader.apply(answer);
          }
          answer.reset();
          request.headers().keySet().removeAll(Set.of("range", "if-range"));
          return send(request, reader);
        });
  }

  /**
   * Whether the store ignored If-Range. Some send the range of a changed object anyway, and a
   * resumed download would then mix two objects.
   */
  private static boolean ignoredIfRange(StoreRequest request, StoreResponse answer) {
    String validator = request.headers().get("if-range");
    return validator != null
        && answer.status() == 206
        && !validator.equals(EntityTags.quoted(requireNonNullElse(answer.header("etag"), "")))
        && !validator.equals(answer.header("last-modified"));
  }

  private Future<Void> pass(StoreResponse answer, Conditions asked) {
    String unmet =
        answer.status() / 100 == 2 && answer.header("etag") != null
            ? asked.unmetBy(ObjectLookup.stateIn(answer)).orElse(null)
            : null;
    if (unmet == null) {
      return new ResponseRelay(upstream).pass(answer);
    }
    answer.reset();
    if (unmet.equals(Conditions.IF_MATCH) || unmet.equals(Conditions.IF_UNMODIFIED_SINCE)) {
      throw Conditions.failure(unmet);
    }
    AnswerHeaders.pass(
        answer.headers(),
        (name, value) -> {
          if (OF_A_304.contains(name)) {
            upstream.exchange().putHeader(name, value);
          }
        });
    upstream.exchange().response().begin(304, -1);
    upstream.exchange().response().end();
    return Future.succeededFuture();
  }
}
