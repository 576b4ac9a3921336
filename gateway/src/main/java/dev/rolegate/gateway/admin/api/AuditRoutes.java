package dev.rolegate.gateway.admin.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.audit.AuditActions;
import dev.rolegate.gateway.state.AuditLog;
import dev.rolegate.gateway.state.audit.AuditExport;
import dev.rolegate.gateway.state.audit.AuditQuery;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The audit log, its exports, and what it records of each bucket. */
record AuditRoutes(AuditActions audit) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** An event, exactly as it was stored. */
  record CloudEvent(
      String specversion,
      String id,
      String source,
      String type,
      String time,
      String subject,
      String sequence,
      String datacontenttype,
      Map<String, Object> data) {}

  record NewExport(
      String bucket,
      @Nullable String prefix,
      @Nullable String resource,
      @Nullable Instant since,
      @Nullable Instant until) {}

  record ExportView(
      Id id,
      String bucket,
      String prefix,
      String state,
      Instant createdAt,
      @Nullable Instant since,
      Instant until,
      long events,
      long objects,
      @Nullable String error) {
    ExportView(AuditExport export) {
      this(
          export.id(),
          export.request().bucket(),
          export.request().prefix(),
          export.state(),
          export.request().createdAt(),
          export.request().since(),
          export.request().until(),
          export.events(),
          export.objects(),
          export.error());
    }
  }

  record AuditUpdate(String mode, String version) {}

  record AuditView(String mode, String version) {
    AuditView(Bucket bucket) {
      this(bucket.audit().word(), EntityVersions.ofAudit(bucket));
    }
  }

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list(
                "/v1/audit-events",
                "List audit events: newest first, or oldest first after a sequence number",
                CloudEvent.class,
                this::events)
            .taking("since", "until", "after")
            .taking(
                Stream.of(AuditQuery.Field.values())
                    .map(AuditQuery.Field::word)
                    .toArray(String[]::new)),
        ApiRoute.list(
            "/v1/audit-exports",
            "List exports of the audit log",
            ExportView.class,
            call ->
                ListPage.of(
                    call,
                    audit.visibleExports(call.actor()),
                    export -> export.request().createdAt().toEpochMilli() + " " + export.id(),
                    ExportView::new)),
        ApiRoute.post(
            "/v1/audit-exports",
            "Start to write audit events to a bucket, as JSON Lines",
            NewExport.class,
            ExportView.class,
            (call, body) ->
                new ExportView(
                    audit.export(
                        call.requester(),
                        new AuditActions.Wanted(
                            requireNonNullElse(body.resource(), "tenant"),
                            body.bucket(),
                            requireNonNullElse(body.prefix(), ""),
                            body.since(),
                            body.until())))),
        ApiRoute.get(
            "/v1/audit-exports/{id}",
            "Show an export",
            ExportView.class,
            call ->
                audit
                    .visibleExports(call.actor())
                    .filter(export -> export.id().value().equals(call.id()))
                    .findFirst()
                    .map(ExportView::new)
                    .orElseThrow(() -> Problem.notFound("you can see no export " + call.id()))),
        ApiRoute.get(
            "/v1/buckets/{id}/audit",
            "Show which allowed requests to a bucket are recorded",
            AuditView.class,
            call -> new AuditView(call.actor().view(Bucket.class, Kind.BUCKET, call.id()))),
        ApiRoute.put(
            "/v1/buckets/{id}/audit",
            "Set which allowed requests to a bucket are recorded: none, writes or all",
            AuditUpdate.class,
            AuditView.class,
            AuditRoutes::setMode));
  }

  private ListPage<CloudEvent> events(ApiCall call) {
    Actor actor = call.actor();
    Map<AuditQuery.Field, String> terms = new EnumMap<>(AuditQuery.Field.class);
    for (AuditQuery.Field field : AuditQuery.Field.values()) {
      call.parameter(field.word()).ifPresent(value -> terms.put(field, value));
    }
    if (!terms
        .getOrDefault(AuditQuery.Field.OUTCOME, "allowed")
        .matches("allowed|refused|failed")) {
      throw Problem.invalid("the outcome must be allowed, refused or failed");
    }
    Optional<Long> after = call.number("after");
    AuditQuery search =
        new AuditQuery(
            actor.tenant().id(),
            AuditActions.viewableScopes(actor),
            call.instant("since"),
            call.instant("until"),
            terms,
            after.isEmpty());
    AuditLog.Found found =
        audit
            .log()
            .find(
                search,
                call.number("page_token").or(() -> after).orElse(Long.MAX_VALUE),
                ListPage.limit(call));
    List<AuditLog.Entry> entries = found.entries();
    return new ListPage<>(
        entries.stream().map(AuditRoutes::read).toList(),
        found.more() ? Long.toString(entries.get(entries.size() - 1).number()) : null);
  }

  private static AuditView setMode(ApiCall call, AuditUpdate body) {
    return call.change(
        (draft, actor) -> {
          Bucket bucket =
              actor.resolve(
                  Bucket.class, Kind.BUCKET.qualify(call.id()), Permission.AUDIT_SETTINGS_MODIFY);
          EntityVersions.require(body.version(), EntityVersions.ofAudit(bucket));
          return new AuditView(
              AuditActions.setMode(draft, actor, bucket, AuditMode.named(body.mode())));
        });
  }

  private static CloudEvent read(AuditLog.Entry entry) {
    try {
      return JSON.readValue(entry.json(), CloudEvent.class);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
