package dev.rolegate.gateway.forward;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.copy.Copier;
import dev.rolegate.gateway.copy.Refusal;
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
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * CopyObject or UploadPartCopy as a download and an upload through the gateway, where no one store
 * can do it.
 */
final class CopyThrough implements Copier.Pilot {
  private static final Logger LOG = LoggerFactory.getLogger(CopyThrough.class);
  private static final String SOURCE = "x-amz-copy-source-";

  /** As in S3, a long copy answers 200 and sends spaces, so that its client goes on waiting. */
  private static final Duration SILENCE = Duration.ofSeconds(10);

  private final Passage passage;
  private final StoreRequest request;
  private final Copier copier = new Copier(this);
  private final Response response;
  private final boolean part;

  CopyThrough(Passage passage, StoreRequest request) {
    this.passage = passage;
    this.request = request;
    this.response = passage.exchange().response();
    this.part = isPart(passage);
  }

  static boolean isNeeded(Passage passage) {
    return !passage.source().canBeCopiedBy(passage.store(), isPart(passage));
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
    request
        .headers()
        .keySet()
        .removeIf(
            name -> name.startsWith(CopySource.HEADER) || name.equals("x-amz-checksum-algorithm"));
    boolean keepsMetadata = !part && !replaces("x-amz-metadata-directive");
    boolean keepsTags = !part && !replaces("x-amz-tagging-directive");
    keepTheClientWaiting();
    return copier.stream(
            passage.source(),
            download,
            passage.store(),
            source -> {
              if (keepsMetadata) {
                request.headers().keySet().removeIf(ObjectHeaders::describesContent);
                request.headers().putAll(ObjectHeaders.of(source.headers()));
              }
              if (!keepsTags) {
                return Future.succeededFuture(request);
              }
              request.headers().remove("x-amz-tagging");
              return copier
                  .tags(passage.source(), source, passage.store())
                  .map(
                      tags -> {
                        request.headers().putAll(tags);
                        return request;
                      });
            })
        .compose(this::answer, this::fail);
  }

  @Override
  public void guard(StoreCall call) {
    passage.guard(call);
  }

  @Override
  public void pass(int bytes) {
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
    Throwable cause =
        failure instanceof Refusal refusal
            ? Relay.forClient(
                refusal.stated(), passage.operation(), refusal.store().client().store())
            : failure;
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
