package dev.rolegate.gateway.mover;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.copy.ObjectAt;
import dev.rolegate.gateway.copy.Refusal;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Answer;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.ObjectHeaders;
import dev.rolegate.s3.operation.ObjectKeys;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies one object for a transfer, with its metadata, content headers and tags. Every method
 * blocks.
 */
final class ObjectCopy {
  private static final Logger LOG = LoggerFactory.getLogger(ObjectCopy.class);

  private static final int MAX_ROUNDS = 3;

  final Run run;
  final Mandate mandate;
  final ObjectAt from;
  final ObjectAt to;
  final LongAdder moved;

  private StoreObjects.Listed object;
  private StoreObjects.@Nullable Listed there;

  /** {@code there} is what the listing showed at the destination. */
  ObjectCopy(
      Run run,
      Mandate mandate,
      StoreObjects.Listed object,
      StoreObjects.@Nullable Listed there,
      LongAdder moved) {
    this.run = run;
    this.mandate = mandate;
    this.object = object;
    this.there = there;
    this.moved = moved;
    this.from = at(mandate.from, object.key());
    this.to = at(mandate.to, mandate.destinationOf(object.key()));
  }

  /** Returns once it is copied, and otherwise throws a {@link Miss} or a {@link Halt}. */
  void perform() {
    check();
    try {
      copyOverWhatIsThere();
      for (int round = 1; overwrites() && sourceHasChanged(); round++) {
        if (round == MAX_ROUNDS) {
          throw Miss.failed("it keeps changing, so the destination has an older version");
        }
        there = look(to);
        copy();
      }
    } catch (Refusal | S3Exception | UncheckedIOException fault) {
      throw missFor(fault);
    }
    run.pause(run.bytes.debt());
  }

  void check() {
    mandate.require(object.key());
  }

  StoreReply call(ObjectAt at, StoreRequest request, byte[] body) {
    return Flight.fly(run, 1, this::check, moved, copier -> copier.call(at.store(), request, body));
  }

  /** Null if there is no such object. */
  @Nullable Answer head(ObjectAt at) {
    try {
      return call(at, at.request("HEAD", Map.of(), Map.of()), StoreClient.NO_BODY).head();
    } catch (Refusal refusal) {
      if (refusal.stated().status() != 404) {
        throw refusal;
      }
      return null;
    }
  }

  /** The listing can be minutes old, and what someone has written since is the newer. */
  void requireDestinationAsListed() {
    StoreObjects.Listed now = listed(to, head(to));
    if (now != null && (there == null || !there.hasTheContentOf(now))) {
      throw Miss.skipped(Miss.OVERTAKEN);
    }
  }

  /** For a copy that the store makes itself. */
  void countOnTheStore(long bytes) {
    moved.add(bytes);
    run.pause(run.bytes.take(bytes));
  }

  private boolean overwrites() {
    return run.transfer.plan().overwrites();
  }

  /** The walk overlooks an object if its two stores order their keys differently. */
  private void copyOverWhatIsThere() {
    try {
      copy();
    } catch (Miss | Refusal fault) {
      boolean inTheWay =
          fault instanceof Refusal refusal
              ? refusal.stated().status() == 412
              : Miss.OVERTAKEN.equals(fault.getMessage());
      if (!inTheWay || there != null || !overwrites()) {
        throw fault;
      }
      StoreObjects.Listed found = look(to);
      if (found != null
          && object.modified().getEpochSecond() <= found.modified().getEpochSecond()) {
        throw fault;
      }
      there = found;
      copy();
    }
  }

  private void copy() {
    if (object.size() > PartedCopy.PART_BYTES) {
      new PartedCopy(this).perform();
    } else {
      Flight.retrying(run, this::inOnePiece);
    }
    mandate.record(object.key());
  }

  /**
   * The copy's time is later than that of a version written meanwhile, which no iteration would
   * then take for newer.
   */
  private boolean sourceHasChanged() {
    StoreObjects.Listed now = look(from);
    if (now == null || now.hasTheContentOf(object)) {
      return false;
    }
    object = now;
    return true;
  }

  private StoreObjects.@Nullable Listed look(ObjectAt at) {
    return listed(at, Flight.retrying(run, () -> Optional.ofNullable(head(at))).orElse(null));
  }

  private static StoreObjects.@Nullable Listed listed(ObjectAt at, @Nullable Answer head) {
    if (head == null) {
      return null;
    }
    return new StoreObjects.Listed(
        at.key(), head.length(), requireNonNullElse(head.header("etag"), ""), modified(head));
  }

  /** An object of unknown age is never the older. */
  private static Instant modified(Answer head) {
    try {
      return DateTimeFormatter.RFC_1123_DATE_TIME.parse(
          requireNonNullElse(head.header("last-modified"), ""), Instant::from);
    } catch (DateTimeParseException e) {
      return Instant.MAX;
    }
  }

  private boolean inOnePiece() {
    boolean onTheStore = from.canBeCopiedBy(to.store(), false);
    if (onTheStore) {
      countOnTheStore(object.size());
    }
    if (onTheStore || there != null) {
      requireDestinationAsListed();
    }
    if (onTheStore) {
      call(
          to,
          to.request("PUT", Map.of(), Map.of(CopySource.HEADER, from.asCopySource())),
          StoreClient.NO_BODY);
      return true;
    }
    try {
      return stream(there == null ? Map.of("if-none-match", "*") : Map.of());
    } catch (Refusal refusal) {
      if (refusal.stated().status() != 501 || there != null) {
        throw refusal;
      }
      // The store may not know conditional writes.
      requireDestinationAsListed();
      return stream(Map.of());
    }
  }

  private boolean stream(Map<String, String> condition) {
    return Flight.fly(
        run,
        2,
        this::check,
        moved,
        copier ->
            copier.stream(
                    from,
                    Map.of(),
                    to.store(),
                    source ->
                        copier
                            .tags(from, source, to.store())
                            .map(
                                tags -> {
                                  StoreRequest put =
                                      to.request(
                                          "PUT", Map.of(), ObjectHeaders.of(source.headers()));
                                  put.headers().putAll(tags);
                                  put.headers().putAll(condition);
                                  return put;
                                }))
                .map(true));
  }

  private RuntimeException missFor(RuntimeException fault) {
    if (Flight.mayPass(fault)) {
      LOG.warn(
          "The transfer {} gave up on an object from the store {} to {}: {}",
          run.transfer.name(),
          from.store().name(),
          to.store().name(),
          Causes.of(fault));
      for (OpenStore store : List.of(from.store(), to.store())) {
        if (!store.answers().join()) {
          return new Halt(Halt.Kind.HELD_UP, "the store " + store.name() + " does not answer");
        }
      }
    }
    if (!(fault instanceof Refusal refusal)) {
      return Miss.failed(
          fault instanceof S3Exception error ? error.getMessage() : "a store's connection broke");
    }
    S3Exception stated = refusal.stated();
    if (stated.is(ErrorCode.NO_SUCH_KEY)) {
      return Miss.skipped(Miss.VANISHED);
    }
    if (refusal.store().client().store().embedded()
        && stated.getMessage().startsWith("The embedded store")) {
      // These words are the gateway's own, and name no key.
      return Miss.failed(stated.getMessage());
    }
    return stated.status() == 412
        ? Miss.skipped(Miss.OVERTAKEN)
        : Miss.failed("the store " + refusal.store().name() + " answered " + stated.code());
  }

  /**
   * A store can list keys that no client could write, such as those that climb out of their prefix.
   */
  private ObjectAt at(Bucket bucket, String key) {
    try {
      return new ObjectAt(
          run.shop.stores().of(bucket.location()),
          bucket.location().name(),
          ObjectKeys.checked(key),
          null);
    } catch (S3Exception e) {
      throw Miss.failed(e.getMessage());
    }
  }
}
