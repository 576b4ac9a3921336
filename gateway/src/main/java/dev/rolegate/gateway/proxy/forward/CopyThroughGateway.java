package dev.rolegate.gateway.proxy.forward;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.copy.CopyControl;
import dev.rolegate.gateway.store.copy.LockInheritance;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.gateway.store.copy.ObjectTags;
import dev.rolegate.gateway.store.copy.StoreRead;
import dev.rolegate.gateway.store.copy.StoreRefusalException;
import dev.rolegate.gateway.store.copy.StoreWrite;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.wire.ClientResponse;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.s3.answer.AnswerHeaders;
import dev.rolegate.s3.answer.ErrorDocument;
import dev.rolegate.s3.answer.LocalAnswers;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.ObjectHeaders;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.Element;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Performs CopyObject or UploadPartCopy as a download and an upload through the gateway, when no
 * single store can do the copy.
 */
final class CopyThroughGateway implements CopyControl {
  private static final Logger LOG = LoggerFactory.getLogger(CopyThroughGateway.class);
  private static final String SOURCE = "x-amz-copy-source-";

  /**
   * After this long, the gateway answers 200 and sends spaces, as S3 does, so that the client keeps
   * waiting.
   */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private final UpstreamRequest upstream;
  private final StoreRequest request;
  private final StreamingCopier copier = new StreamingCopier(this);
  private final ClientResponse response;
  private final boolean part;
  private final ObjectLocation to;

  CopyThroughGateway(UpstreamRequest upstream, StoreRequest request) {
    this.upstream = upstream;
    this.request = request;
    this.response = upstream.exchange().response();
    this.part = isPart(upstream);
    this.to =
        new ObjectLocation(
            upstream.store(),
            upstream.allowed().bucket().location().name(),
            upstream.operation().key(),
            null);
  }

  /** Whether no single store can make the copy. */
  static boolean isNeeded(UpstreamRequest upstream) {
    return !upstream.source().canBeCopiedBy(upstream.store(), isPart(upstream));
  }

  /**
   * Whether a copy in the store might get a different legal hold or retention than an upload would.
   */
  Future<Boolean> isNeededForLocks() {
    return part
        ? Future.succeededFuture(false)
        : new LockInheritance(copier).mayGoWrong(upstream.source(), to);
  }

  Future<Void> forward() {
    Map<String, String> download = new HashMap<>();
    request
        .headers()
        .forEach(
            (name, value) -> {
              if (name.startsWith(SOURCE)) {
                download.put(
                    name.replace(SOURCE, name.contains("-customer-") ? "x-amz-" : ""), value);
              }
            });
    request.headers().keySet().removeIf(name -> name.startsWith(CopySource.HEADER));
    boolean keepsMetadata = !part && !replaces("x-amz-metadata-directive");
    boolean keepsTags = !part && !replaces("x-amz-tagging-directive");
    if (keepsTags) {
      request.headers().remove(ObjectTags.HEADER);
    }
    ObjectTags tags = new ObjectTags(copier);
    BooleanSupplier tagged = () -> keepsTags && request.headers().containsKey(ObjectTags.HEADER);
    keepTheClientWaiting();
    return new CopyChecksum(upstream, copier)
        .algorithmFor(request)
        .compose(
            algorithm ->
                copier.stream(
                    new StoreRead(upstream.source(), download, -1),
                    source -> {
                      if (keepsMetadata) {
                        request.headers().keySet().removeIf(ObjectHeaders::describesContent);
                        request.headers().putAll(ObjectHeaders.of(source.headers()));
                      }
                      Future<Map<String, String>> tagging =
                          keepsTags
                              ? tags.of(upstream.source(), source, to)
                              : Future.succeededFuture(Map.of());
                      return tagging
                          .onSuccess(request.headers()::putAll)
                          .map(
                              new StoreWrite(
                                  to,
                                  part ? OperationType.UPLOAD_PART : OperationType.PUT_OBJECT,
                                  request,
                                  algorithm.orElse(null)));
                    }))
        .compose(
            copied ->
                tagged.getAsBoolean()
                    ? tags.confirm(to).map(copied)
                    : Future.succeededFuture(copied))
        .compose(
            this::answer,
            failure -> fail(tagged.getAsBoolean() ? ObjectTags.explain(failure) : failure));
  }

  @Override
  public void guard(StoreCall call) {
    upstream.guard(call);
  }

  @Override
  public void check() {
    upstream.checkBucketsStand();
  }

  private static boolean isPart(UpstreamRequest upstream) {
    return upstream.operation().type() == OperationType.UPLOAD_PART_COPY;
  }

  private boolean replaces(String directive) {
    String value = requireNonNullElse(request.headers().remove(directive), "COPY");
    if (!value.matches("(?i)COPY|REPLACE")) {
      throw ErrorCode.INVALID_ARGUMENT.because(directive + " must be COPY or REPLACE.");
    }
    return value.equalsIgnoreCase("REPLACE");
  }

  private void keepTheClientWaiting() {
    EventLoop.sleep(SILENCE)
        .onSuccess(
            later -> {
              if (!response.isBegun()) {
                response.headers().add("Content-Type", "application/xml");
                response.begin(200, -1);
                write(Element.DECLARATION);
              }
              if (!response.isOver()) {
                write(" ");
                response.flush();
                keepTheClientWaiting();
              }
            });
  }

  private Future<Void> answer(StreamingCopier.Copied copied) {
    Element result =
        LocalAnswers.copied(
            part,
            requireNonNullElse(copied.stored().header("etag"), ""),
            upstream.allowed().decider().now());
    if (copied.checksum() != null) {
      List<Element> fields = new ArrayList<>(result.children());
      fields.add(Element.text(copied.checksum().algorithm().element(), copied.checksum().value()));
      result = Element.of(result.name(), fields);
    }
    if (response.isBegun()) {
      return finish(result);
    }
    AnswerHeaders.pass(copied.stored().head().headers(), response.headers()::add);
    String sourceVersion = copied.source().header("x-amz-version-id");
    if (sourceVersion != null) {
      response.headers().add("x-amz-copy-source-version-id", sourceVersion);
    }
    return upstream.exchange().answer(result.toDocument());
  }

  private Future<Void> fail(Throwable failure) {
    Throwable cause = failure;
    if (failure instanceof StoreRefusalException refusal) {
      cause =
          ResponseRelay.forClient(
              refusal.stated(), upstream.operation(), refusal.store().client().store());
    } else if (failure instanceof ObjectTags.NotKept) {
      cause =
          ErrorCode.NOT_IMPLEMENTED.because(
              "The object has tags, and the destination's store does not keep them. To copy it"
                  + " without, send x-amz-tagging-directive: REPLACE.");
    }
    if (!response.isBegun() || response.isOver()) {
      return Future.failedFuture(cause);
    }
    LOG.warn("{} failed after its 200: {}", upstream.exchange().id(), FailureMessages.of(cause));
    S3Exception error =
        cause instanceof S3Exception known
            ? known
            : ErrorCode.SERVICE_UNAVAILABLE.because("A store did not answer. Please try again.");
    return finish(
        ErrorDocument.element(upstream.exchange().trace().fail(error), upstream.exchange().id()));
  }

  private Future<Void> finish(Element document) {
    write(document.toMarkup());
    response.end();
    return Future.succeededFuture();
  }

  private void write(String text) {
    response.write(Unpooled.wrappedBuffer(text.getBytes(UTF_8)));
  }
}
