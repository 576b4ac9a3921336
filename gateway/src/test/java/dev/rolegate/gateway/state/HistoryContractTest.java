package dev.rolegate.gateway.state;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditQuery;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.audit.EventOutcome;
import dev.rolegate.gateway.state.audit.EventTarget;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What every kind of database keeps of the past, and for how long. */
@ParameterizedClass(name = "on {0}")
@EnumSource(DatabaseEngine.class)
class HistoryContractTest {
  private static final Instant NOW = Instant.parse("2026-01-02T03:04:05.678Z");

  @Parameter DatabaseEngine engine;
  @TempDir Path folder;
  private Database database;
  private AccessState state;
  private Id tenantId;

  @BeforeEach
  void open() {
    database = engine.newDatabase(folder).get();
    state = new AccessState(database);
    tenantId =
        state.change(transaction -> Founding.ofTenant(transaction.draft(), "acme")).tenant().id();
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void strangersPushOutNoEventOfTheTenantsOwnAccounts() {
    AuditLog log = new AuditLog(database);
    log.append(
        Stream.of(
                "user/a",
                "user/b",
                "outsider",
                "user/c",
                "anonymous",
                "unverified",
                "outsider",
                "outsider")
            .map(
                account ->
                    new AuditEvent(
                        NOW,
                        "s3.GetObject",
                        EventOutcome.REFUSED,
                        new EventAuthor(account, null, null, new EventOrigin("s3", null, null)),
                        EventTarget.named(tenantId, "tenant"),
                        null,
                        JsonNodeFactory.instance.objectNode()))
            .toList());

    log.expire(NOW, 2);

    assertThat(
            log.find(
                    new AuditQuery(tenantId, Set.of(tenantId), null, null, Map.of(), false), 0, 100)
                .entries())
        .map(AuditLog.Entry::number)
        .containsExactly(2L, 4L, 7L, 8L);
  }

  @Test
  void aLostPlaceIsKeptForAYearAndANamesakeUntilItIsRemoved() {
    Id place = new Id("place");
    NameHistory.Namesake namesake =
        new NameHistory.Namesake(new Id("key"), new Id("maker"), new Id("account"));
    state.change(
        transaction -> {
          for (Instant at : List.of(NOW.minusSeconds(5), NOW)) {
            NameHistory.addFormerPlace(transaction, tenantId, "user/a", place, at);
            NameHistory.addNamesake(transaction, tenantId, namesake);
          }
          Instant last = NOW.plus(Duration.ofDays(365));
          assertThat(NameHistory.formerPlaces(transaction, tenantId, "user/a", last))
              .containsExactly(place);
          NameHistory.addFormerPlace(transaction, tenantId, "user/b", place, last.plusSeconds(1));
          assertThat(NameHistory.formerPlaces(transaction, tenantId, "user/a", NOW)).isEmpty();
          return true;
        });
    assertThat(new NameHistory(database).namesakesIn(tenantId)).containsExactly(namesake);

    state.change(
        transaction -> {
          NameHistory.removeNamesake(transaction, namesake.entityId());
          return true;
        });
    assertThat(new NameHistory(database).namesakesIn(tenantId)).isEmpty();
  }
}
