package dev.rolegate.gateway.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.audit.Target;
import dev.rolegate.gateway.config.Logs;
import dev.rolegate.gateway.datadir.PrivateFiles;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.exchange.Trace;
import dev.rolegate.gateway.limit.Outbox;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.text.Escapes;
import dev.rolegate.s3.operation.Operation;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A line of JSON for each S3 request. It has no query and no header, which may hold signatures and
 * keys.
 */
public final class AccessLog {
  private static final int MAX_WAITING = 20_000;

  private final Path file;
  private final Clock clock;
  private final Outbox<ObjectNode> outbox = new Outbox<>(MAX_WAITING, this::write);

  /** Fails at once if the file cannot be written. */
  public AccessLog(Path file, Clock clock) {
    this.file = file;
    this.clock = clock;
    write(List.of());
  }

  public Outbox<ObjectNode> outbox() {
    return outbox;
  }

  void record(Exchange exchange, Ending ending) {
    Trace trace = exchange.trace();
    ObjectNode line =
        JsonNodeFactory.instance
            .objectNode()
            .put("time", clock.instant().truncatedTo(ChronoUnit.MILLIS).toString())
            .put("request_id", exchange.id())
            .put("address", exchange.client().getHostAddress())
            .put("method", Target.cut(exchange.request().method()));
    if (trace.caller() != null && trace.world() != null) {
      Account account = trace.caller().account();
      line.put("tenant", trace.world().get(Tenant.class, account.tenantId()).name())
          .put("account", ResourceNames.of(trace.world(), account))
          .put("access_key_id", trace.caller().key().accessKeyId());
    }
    Operation operation = trace.operation();
    if (operation != null) {
      line.put("operation", operation.type().s3Name())
          .put("bucket", Target.cut(operation.bucket()))
          .put("key", operation.key());
    } else {
      exchange
          .headIfRead()
          .ifPresent(
              head ->
                  line.put("bucket", Target.cut(head.bucket())).put("key", Target.cut(head.key())));
    }
    outbox.offer(
        line.put("status", exchange.response().status())
            .put("outcome", ending.word())
            .put("error", trace.error() == null ? null : Target.cut(trace.error().code()))
            .put("received_bytes", exchange.request().bodyBytes())
            .put("sent_bytes", exchange.response().bodyBytes())
            .put("duration_us", trace.elapsedNanos() / 1000)
            .removeNulls());
  }

  /** The file is opened for each batch, so it can be rotated by renaming it. */
  private void write(List<ObjectNode> lines) {
    byte[] text =
        lines.stream()
            .map(line -> Escapes.inLine(line.toString()) + "\n")
            .collect(Collectors.joining())
            .getBytes(UTF_8);
    if (file.equals(Logs.STANDARD_OUTPUT)) {
      System.out.write(text, 0, text.length);
      System.out.flush();
      return;
    }
    try (FileChannel out =
        FileChannel.open(PrivateFiles.createIfMissing(file), StandardOpenOption.APPEND)) {
      long whole = out.size();
      try {
        Channels.newOutputStream(out).write(text);
      } catch (IOException e) {
        out.truncate(whole);
        throw e;
      }
    } catch (IOException e) {
      throw Problem.invalid("cannot write the access log " + file + ": " + Causes.of(e));
    }
  }
}
