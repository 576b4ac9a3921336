package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.proxy.authorize.AllowedOperation;
import dev.rolegate.gateway.store.StoreEndpoint;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.gateway.wire.ClientResponse;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.answer.AnswerFilters;
import dev.rolegate.s3.answer.AnswerHeaders;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.answer.StoreTokens;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlFilter;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Streams the store's response to the client, no faster than the client reads. */
public final class ResponseRelay {
  private static final Logger LOG = LoggerFactory.getLogger(ResponseRelay.class);

  private final UpstreamRequest upstream;
  private final List<Element> additions;
  private final Map<String, UnaryOperator<String>> rewrites;

  ResponseRelay(UpstreamRequest upstream) {
    this(upstream, List.of(), storeTokens(upstream.operation()));
  }

  /**
   * Creates a relay that appends the given elements to the response, and rewrites the elements with
   * the given names.
   */
  ResponseRelay(
      UpstreamRequest upstream,
      List<Element> additions,
      Map<String, UnaryOperator<String>> rewrites) {
    this.rewrites = rewrites;
    this.upstream = upstream;
    this.additions = additions;
  }

  /** The store's error as the client may see it. The hidden details go to the log. */
  public static S3Exception forClient(
      S3Exception stated, Operation operation, StoreEndpoint store) {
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

  /** Reads an error response, and fails with the version of it that the client may see. */
  static <T> Future<T> failure(UpstreamRequest upstream, StoreResponse answer) {
    upstream.exchange().putErrorHeaders(AnswerHeaders.ofError(answer.headers()));
    return StoreReply.read(answer)
        .map(
            reply -> {
              throw forClient(reply.error(), upstream.operation(), upstream.client().store());
            });
  }

  /**
   * Relays the response. After a failure it is left unfinished, so that it is aborted and cannot
   * look complete.
   */
  Future<Void> pass(StoreResponse answer) {
    int status = answer.status();
    if (status >= 300 && status != 304) {
      return failure(upstream, answer);
    }
    ClientResponse response = upstream.exchange().response();
    status = asOnlyPart(answer) ? 206 : status;
    AnswerHeaders.pass(answer.headers(), upstream::hideAccount, response.headers()::add);
    if (status != 200 || !AnswerFilters.isNeeded(upstream.operation().type())) {
      response.begin(status, answer.length());
      return answer
          .read(BodyReader.of(response::write, response::flush))
          .onSuccess(end -> response.end());
    }
    XmlFilter filter = filter(rewrites);
    response.begin(status, -1);
    return answer
        .read(
            BodyReader.of(
                piece ->
                    response.write(
                        Unpooled.wrappedBuffer(filter.feed(ByteBufUtil.getBytes(piece)))),
                response::flush))
        .map(
            end -> {
              filter.finish();
              response.end();
              return null;
            });
  }

  /**
   * Presents a whole object as its only part, for stores that ignore part numbers. Returns whether
   * a range was added to the response.
   */
  private boolean asOnlyPart(StoreResponse answer) {
    Operation operation = upstream.operation();
    String number = operation.parameters().get("partNumber");
    if (number == null
        || operation.type().isCopy()
        || operation.headers().containsKey("range")
        || answer.status() != 200
        || answer.header("content-range") != null
        || answer.header("x-amz-mp-parts-count") != null) {
      return false;
    }
    if (!number.equals("1")) {
      answer.reset();
      throw ErrorCode.INVALID_PART_NUMBER.because("The store gives this object as one part.");
    }
    long length = answer.length();
    if (length > 0) {
      upstream.exchange().putHeader("Content-Range", "bytes 0-" + (length - 1) + "/" + length);
    }
    return length > 0;
  }

  XmlFilter filter(Map<String, UnaryOperator<String>> further) {
    AllowedOperation allowed = upstream.allowed();

    return new AnswerFilters(
            allowed.operation(),
            allowed.bucket(),
            allowed.owner(),
            upstream.uploadIds(),
            upstream.exchange().received().urlOf(allowed.operation()),
            upstream.exchange().id(),
            markup -> upstream.exchange().trace().fail(forClient(StoreErrors.read(200, markup))))
        .filter(additions, further);
  }

  private static Map<String, UnaryOperator<String>> storeTokens(Operation operation) {
    return operation.type() == OperationType.LIST_OBJECTS_V2
        ? StoreTokens.rewrites(operation.parameters().getOrDefault("continuation-token", ""))
        : Map.of();
  }

  private S3Exception forClient(S3Exception stated) {
    return forClient(stated, upstream.operation(), upstream.client().store());
  }
}
