package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.store.Store;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.s3.answer.AnswerFilters;
import dev.rolegate.s3.answer.AnswerHeaders;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlFilter;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes the store's answer to the client, no faster than the client reads. */
public final class Relay {
  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);

  private final Passage passage;
  private final List<Element> additions;

  Relay(Passage passage) {
    this(passage, List.of());
  }

  /** A relay that puts these elements last in the answer. */
  Relay(Passage passage, List<Element> additions) {
    this.passage = passage;
    this.additions = additions;
  }

  /** The store's error as the client may see it. What the client must not see goes to the log. */
  public static S3Exception forClient(S3Exception stated, Operation operation, Store store) {
    if (StoreErrors.isAboutTheGateway(stated, operation)) {
      LOG.error(
          "{}: {} refused the gateway's own request with {} {}; check its key, region and clock",
          operation,
          store,
          stated.status(),
          stated.code());
    } else if (stated.status() >= 500 && stated.status() != 501) {
      LOG.warn("{}: {} failed with {} {}", operation, store, stated.status(), stated.code());
    }
    return StoreErrors.forClient(stated, operation, store.privateWords());
  }

  /** Reads an answer that is an error, and fails with the client's form of it. */
  static <T> Future<T> failure(Passage passage, HttpClientResponse answer) {
    passage.exchange().putErrorHeaders(headersOf(answer, AnswerHeaders::passesOnError));
    return StoreReply.read(answer)
        .map(
            reply -> {
              throw forClient(reply.error(), passage.operation(), passage.client().store());
            });
  }

  /** Takes an answer in the very task that it arrived in, before any of its body is lost. */
  Future<Void> pass(HttpClientResponse answer) {
    int status = answer.statusCode();
    if (status >= 300 && status != 304) {
      return failure(passage, answer);
    }
    HttpServerResponse response = passage.exchange().response().setStatusCode(status);
    response.headers().addAll(headersOf(answer, AnswerHeaders::passes));

    XmlFilter filter =
        AnswerFilters.isNeeded(passage.operation().type()) && status == 200 ? filter() : null;
    String length = answer.getHeader("content-length");
    if (filter == null && length != null) {
      response.putHeader("Content-Length", length);
    } else if (status != 204
        && status != 304
        && !answer.request().getMethod().equals(HttpMethod.HEAD)) {
      passage.exchange().beginWithoutLength();
    }
    return pump(answer, filter);
  }

  /** On a failure the response is left unended, so that it is cut and cannot look whole. */
  private Future<Void> pump(HttpClientResponse answer, @Nullable XmlFilter filter) {
    HttpServerResponse response = passage.exchange().response();
    Promise<Void> whole = Promise.promise();
    answer.exceptionHandler(whole::tryFail);
    answer.handler(
        chunk -> {
          try {
            Buffer ready = filter == null ? chunk : Buffer.buffer(filter.feed(chunk.getBytes()));
            if (ready.length() > 0 && !whole.future().isComplete()) {
              response.write(ready);
              if (response.writeQueueFull()) {
                answer.pause();
                response.drainHandler(drained -> answer.resume());
              }
            }
          } catch (RuntimeException e) {
            whole.tryFail(e);
          }
        });
    answer.endHandler(end -> whole.tryComplete());
    return whole
        .future()
        .compose(
            end -> {
              if (filter != null) {
                filter.finish();
              }
              return response.end();
            });
  }

  XmlFilter filter() {
    Allowed allowed = passage.allowed();

    return new AnswerFilters(
            allowed.operation(),
            allowed.bucket(),
            allowed.owner(),
            passage.shared().uploadIds(),
            passage.exchange().arrival().urlOf(allowed.operation()),
            passage.exchange().id(),
            markup -> forClient(StoreErrors.read(200, markup)))
        .filter(additions);
  }

  private S3Exception forClient(S3Exception stated) {
    return forClient(stated, passage.operation(), passage.client().store());
  }

  /** S3 gives its own headers in lower case, and clients take metadata names as they come. */
  static Map<String, String> headersOf(HttpClientResponse answer, Predicate<String> passes) {
    Map<String, String> headers = new LinkedHashMap<>();
    for (Map.Entry<String, String> header : answer.headers()) {
      String name = header.getKey().toLowerCase(Locale.ROOT);
      if (passes.test(name)) {
        headers.merge(
            name.startsWith("x-amz-") ? name : header.getKey(),
            header.getValue(),
            (one, other) -> one + "," + other);
      }
    }
    return headers;
  }
}
