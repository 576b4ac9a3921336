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
  /** The allowed entries without conditions and with them, and the others' part of the result. */
  private record Decided(
      DeleteList plain,
      List<DeleteList.Entry> conditional,
      List<Element> results,
      List<Trace.Entry> entries) {}

  Future<Void> forward(StoreRequest request, byte[] body) {
    return Loop.offload(() -> decide(DeleteList.parse(body)))
        .onSuccess(decided -> passage.exchange().trace().noteEntries(decided.entries()))
        .compose(this::deleteConditional)
        .compose(
            decided ->
                decided.plain().entries().isEmpty()
                    ? passage
                        .exchange()
                        .answer(Element.of("DeleteResult", decided.results()).toDocument())
                    : passage.sendDocument(
                        request,
                        decided.plain().toDocument(),
                        new Relay(passage, decided.results())));
  }

  private Decided decide(DeleteList asked) {
    List<DeleteList.Entry> plain = new ArrayList<>();
    List<DeleteList.Entry> conditional = new ArrayList<>();
    List<Element> refusals = new ArrayList<>();
    List<Trace.Entry> entries = new ArrayList<>();
    for (DeleteList.Entry entry : asked.entries()) {
      Optional<S3Exception> refusal = passage.allowed().refusalToDelete(entry.key());
      if (refusal.isEmpty() && !entry.conditions().isEmpty()) {
        conditional.add(entry);
        continue;
      }
      entries.add(new Trace.Entry(entry.key(), entry.versionId(), refusal.orElse(null)));
      refusal.ifPresentOrElse(error -> refusals.add(entry.failure(error)), () -> plain.add(entry));
    }
    return new Decided(new DeleteList(plain, asked.quiet()), conditional, refusals, entries);
  }

  private Future<Decided> deleteConditional(Decided decided) {
    return new ConditionalDeletes(passage, decided.conditional())
        .perform()
        .map(
            outcomes -> {
              for (ConditionalDeletes.Outcome outcome : outcomes) {
                DeleteList.Entry entry = outcome.entry();
                decided
                    .entries()
                    .add(new Trace.Entry(entry.key(), entry.versionId(), outcome.error()));
                if (outcome.error() != null || !decided.plain().quiet()) {
                  decided.results().add(outcome.element());
                }
              }
              return decided;
            });
  }
}
