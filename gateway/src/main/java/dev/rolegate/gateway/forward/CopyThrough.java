package dev.rolegate.gateway.forward;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.copy.Copier;
import dev.rolegate.gateway.copy.CopyControl;
import dev.rolegate.gateway.copy.LockInheritance;
import dev.rolegate.gateway.copy.ObjectAt;
import dev.rolegate.gateway.copy.ObjectTags;
import dev.rolegate.gateway.copy.Refusal;
import dev.rolegate.gateway.copy.StoreRead;
import dev.rolegate.gateway.copy.StoreWrite;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Loop;
import dev.rolegate.gateway.wire.Response;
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
 * CopyObject or UploadPartCopy as a download and an upload through the gateway, where no one store
 * can do it.
 */
final class CopyThrough implements CopyControl {
  private static final Logger LOG = LoggerFactory.getLogger(CopyThrough.class);
  private static final String SOURCE = "x-amz-copy-source-";

  /** As in S3, a long copy answers 200 and sends spaces, so that its client goes on waiting. */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private final Passage passage;
  private final StoreRequest request;
  private final Copier copier = new Copier(this);
  private final Response response;
  private final boolean part;
  private final ObjectAt to;

  CopyThrough(Passage passage, StoreRequest request) {
    this.passage = passage;
    this.request = request;
    this.response = passage.exchange().response();
    this.part = isPart(passage);
    this.to =
        new ObjectAt(
            passage.store(),
            passage.allowed().bucket().location().name(),
            passage.operation().key(),
            null);
  }

  /** Whether no one store can make the copy. */
  static boolean isNeeded(Passage passage) {
    return !passage.source().canBeCopiedBy(passage.store(), isPart(passage));
  }

  /** Whether the store's own copy might get another hold or retention than an upload would. */
  Future<Boolean> isNeededForLocks() {
    return part
        ? Future.succeededFuture(false)
        : new LockInheritance(copier).mayGoWrong(passage.source(), to);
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
    return new CopyChecksum(passage, copier)
        .algorithmFor(request)
        .compose(
            algorithm ->
                copier.stream(
                    new StoreRead(passage.source(), download, -1),
                    source -> {
                      if (keepsMetadata) {
                        request.headers().keySet().removeIf(ObjectHeaders::describesContent);
                        request.headers().putAll(ObjectHeaders.of(source.headers()));
                      }
                      Future<Map<String, String>> tagging =
                          keepsTags
                              ? tags.of(passage.source(), source, to)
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
    passage.guard(call);
  }

  @Override
  public void check() {
    passage.checkBucketsStand();
  }

  private static boolean isPart(Passage passage) {
    return passage.operation().type() == OperationType.UPLOAD_PART_COPY;
  }

  private boolean replaces(String directive) {
    String value = requireNonNullElse(request.headers().remove(directive), "COPY");
    if (!value.matches("(?i)COPY|REPLACE")) {
      throw ErrorCode.INVALID_ARGUMENT.because(directive + " must be COPY or REPLACE.");
    }
    return value.equalsIgnoreCase("REPLACE");
  }

  private void keepTheClientWaiting() {
    Loop.sleep(SILENCE)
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

  private Future<Void> answer(Copier.Copied copied) {
    Element result =
        LocalAnswers.copied(
            part,
            requireNonNullElse(copied.stored().header("etag"), ""),
            passage.allowed().decider().now());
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
    return passage.exchange().answer(result.toDocument());
  }

  private Future<Void> fail(Throwable failure) {
    Throwable cause = failure;
    if (failure instanceof Refusal refusal) {
      cause =
          Relay.forClient(refusal.stated(), passage.operation(), refusal.store().client().store());
    } else if (failure instanceof ObjectTags.NotKept) {
      cause =
          ErrorCode.NOT_IMPLEMENTED.because(
              "The object has tags, and the destination's store does not keep them. To copy it"
                  + " without, send x-amz-tagging-directive: REPLACE.");
    }
    if (!response.isBegun() || response.isOver()) {
      return Future.failedFuture(cause);
    }
    LOG.warn("{} failed after its 200: {}", passage.exchange().id(), Causes.of(cause));
    S3Exception error =
        cause instanceof S3Exception known
            ? known
            : ErrorCode.SERVICE_UNAVAILABLE.because("A store did not answer. Please try again.");
    return finish(
        ErrorDocument.element(passage.exchange().trace().fail(error), passage.exchange().id()));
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
