package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.exchange.Trace;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Loop;
import dev.rolegate.s3.document.DeleteList;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.xml.Element;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * DeleteObjects: decides each key, sends the store only the allowed ones, and merges the refusals
 * into its answer.
 */
record BatchDelete(Passage passage) {
  private record Decided(DeleteList allowed, List<Element> refusals, List<Trace.Entry> entries) {}

  Future<Void> forward(StoreRequest request, byte[] body) {
    return Loop.offload(() -> decide(DeleteList.parse(body)))
        .onSuccess(decided -> passage.exchange().trace().noteEntries(decided.entries()))
        .compose(
            decided ->
                decided.allowed().entries().isEmpty()
                    ? passage
                        .exchange()
                        .answer(Element.of("DeleteResult", decided.refusals()).toDocument())
                    : passage.sendDocument(
                        request,
                        decided.allowed().toDocument(),
                        new Relay(passage, decided.refusals())));
  }

  private Decided decide(DeleteList asked) {
    List<DeleteList.Entry> allowed = new ArrayList<>();
    List<Element> refusals = new ArrayList<>();
    List<Trace.Entry> entries = new ArrayList<>();
    for (DeleteList.Entry entry : asked.entries()) {
      Optional<S3Exception> refusal = passage.allowed().refusalToDelete(entry.key());
      entries.add(new Trace.Entry(entry.key(), entry.versionId(), refusal.orElse(null)));
      refusal.ifPresentOrElse(
          error -> refusals.add(entry.failure(error)), () -> allowed.add(entry));
    }
    return new Decided(new DeleteList(allowed, asked.quiet()), refusals, entries);
  }
}
