package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Loop;
import dev.rolegate.s3.document.DeleteList;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.xml.Element;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * DeleteObjects: decides each key, sends the store only the allowed ones, and merges the refusals
 * into its answer.
 */
record BatchDelete(Passage passage) {
  private record Decided(
      DeleteList allowed, List<Element> refusals, Map<String, Optional<S3Exception>> keys) {}

  Future<Void> forward(StoreRequest request, byte[] body) {
    return Loop.offload(() -> decide(DeleteList.parse(body)))
        .onSuccess(decided -> passage.exchange().trace().noteKeys(decided.keys()))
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
    Map<String, Optional<S3Exception>> keys = new LinkedHashMap<>();
    for (DeleteList.Entry entry : asked.entries()) {
      keys.computeIfAbsent(entry.key(), passage.allowed()::refusalToDelete)
          .ifPresentOrElse(error -> refusals.add(entry.failure(error)), () -> allowed.add(entry));
    }
    return new Decided(new DeleteList(allowed, asked.quiet()), refusals, keys);
  }
}
