package dev.rolegate.gateway.state.audit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.Id;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class AuditRecorderTest {
  private static final Id QUIET = new Id("quiet");
  private static final Id NOISY = new Id("noisy");

  private final List<AuditEvent> written = new ArrayList<>();
  private final AuditRecorder recorder = new AuditRecorder(written::addAll);

  private static AuditEvent refusal(Id tenantId, @Nullable Id senderTenant, String action) {
    EventAuthor author =
        new EventAuthor(
            "someone",
            tenantId.equals(senderTenant) ? new Id("account") : null,
            null,
            new EventOrigin("s3", null, null));
    return new AuditEvent(
        Instant.EPOCH,
        action,
        EventOutcome.REFUSED,
        author,
        EventTarget.named(tenantId, "tenant"),
        null,
        JsonNodeFactory.instance.objectNode());
  }

  private long countOf(String action) {
    recorder.outbox().flush();
    return written.stream().filter(event -> event.action().equals(action)).count();
  }

  @Test
  void aFloodFromManyKeysHidesNothingOfAnotherTenantInEitherLog() {
    for (int i = 0; i < 20_000; i++) {
      for (Id log : List.of(NOISY, QUIET)) {
        recorder.recordRefusal("key " + i % 500, NOISY, refusal(log, NOISY, "flood"));
      }
    }
    Id third = new Id("third");
    for (int i = 0; i < 100; i++) {
      recorder.recordRefusal("own key", QUIET, refusal(QUIET, QUIET, "wanted"));
      recorder.recordRefusal("other key", third, refusal(QUIET, third, "wanted"));
      recorder.recordRefusal("address", null, refusal(QUIET, null, "wanted"));
    }

    assertThat(countOf("wanted")).isEqualTo(300);
    assertThat(recorder.droppedOverRate()).isPositive().isEqualTo(40_000 - countOf("flood"));
  }

  @Test
  void tenantsBehindOneAddressHaveARateEach() {
    for (int i = 0; i < 5000; i++) {
      recorder.recordRefusal("address", null, refusal(NOISY, null, "flood"));
    }
    for (int i = 0; i < 100; i++) {
      recorder.recordRefusal("address", null, refusal(QUIET, null, "wanted"));
    }

    assertThat(countOf("wanted")).isEqualTo(100);
    assertThat(recorder.droppedOverRate()).isPositive();
  }

  @Test
  void whileTheDatabaseIsDownNobodyElseTakesATenantsRoom() {
    for (int i = 0; i < 50_000; i++) {
      recorder.record(refusal(NOISY, NOISY, "flood"));
      recorder.record(refusal(QUIET, NOISY, "flood"));
    }
    for (int i = 0; i < 1000; i++) {
      recorder.record(refusal(QUIET, QUIET, "wanted"));
    }

    assertThat(recorder.outbox().waiting()).isLessThanOrEqualTo(40_000);
    assertThat(countOf("wanted")).isEqualTo(1000);
  }
}
