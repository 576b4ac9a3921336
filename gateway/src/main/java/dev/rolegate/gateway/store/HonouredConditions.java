package dev.rolegate.gateway.store;

import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.EntityTags;
import dev.rolegate.s3.operation.OperationType;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The conditions that a store enforces itself in one kind of bucket, and the ETag form each needs.
 *
 * @param refusesMissingKeys whether {@code If-Match} is known to fail on a key that does not exist
 */
record HonouredConditions(Map<Condition, Spelling> spellings, boolean refusesMissingKeys) {
  /** The embedded store checks other writes only before it begins them, or not at all. */
  static final HonouredConditions OF_THE_EMBEDDED_STORE =
      new HonouredConditions(
          Map.of(
              Condition.PUT_IF_ABSENT,
              Spelling.BARE,
              Condition.PUT_IF_MATCH,
              Spelling.QUOTED,
              Condition.COPY_SOURCE,
              Spelling.QUOTED,
              Condition.PART_SOURCE,
              Spelling.QUOTED),
          false);

  /** One header on one operation. */
  enum Condition {
    PUT_IF_ABSENT(OperationType.PUT_OBJECT, Conditions.IF_NONE_MATCH),
    PUT_IF_MATCH(OperationType.PUT_OBJECT, Conditions.IF_MATCH),
    COPY_IF_ABSENT(OperationType.COPY_OBJECT, Conditions.IF_NONE_MATCH),
    COPY_IF_MATCH(OperationType.COPY_OBJECT, Conditions.IF_MATCH),
    COMPLETE_IF_ABSENT(OperationType.COMPLETE_MULTIPART_UPLOAD, Conditions.IF_NONE_MATCH),
    COMPLETE_IF_MATCH(OperationType.COMPLETE_MULTIPART_UPLOAD, Conditions.IF_MATCH),
    DELETE_IF_MATCH(OperationType.DELETE_OBJECT, Conditions.IF_MATCH),
    COPY_SOURCE(OperationType.COPY_OBJECT, SOURCE_IF_MATCH),
    PART_SOURCE(OperationType.UPLOAD_PART_COPY, SOURCE_IF_MATCH);

    final OperationType operation;
    final String header;

    Condition(OperationType operation, String header) {
      this.operation = operation;
      this.header = header;
    }

    /** Such as {@code if-match on PutObject}. */
    @Override
    public String toString() {
      return header + " on " + operation.s3Name();
    }

    boolean isOnTheDestination() {
      return !header.equals(SOURCE_IF_MATCH);
    }
  }

  /**
   * Whether an ETag is sent in quotes. In an upload's condition, Ceph RGW treats the quotes as part
   * of the ETag.
   */
  enum Spelling {
    QUOTED,
    BARE;

    String of(String etag) {
      return this == QUOTED ? EntityTags.quoted(etag) : EntityTags.bare(etag);
    }
  }

  static final String SOURCE_IF_MATCH = Conditions.OF_THE_SOURCE + Conditions.IF_MATCH;

  HonouredConditions {
    spellings = Map.copyOf(spellings);
  }

  /** Whether the store enforces every write condition, so that the gateway needs no lock. */
  boolean coverEveryWrite() {
    return refusesMissingKeys
        && Stream.of(Condition.values())
            .filter(Condition::isOnTheDestination)
            .allMatch(spellings::containsKey);
  }

  /** Whether the store enforces every condition on the operation's destination. */
  boolean cover(OperationType operation) {
    return Stream.of(Condition.values())
        .filter(condition -> condition.operation == operation && condition.isOnTheDestination())
        .allMatch(spellings::containsKey);
  }

  /** The header with that ETag or {@code *}, if the store enforces it on that operation. */
  Map<String, String> header(OperationType operation, String name, String etag) {
    Map<String, String> header = new HashMap<>();
    spellings.forEach(
        (condition, spelling) -> {
          if (condition.operation == operation && condition.header.equals(name)) {
            header.put(name, spelling.of(etag));
          }
        });
    return header;
  }

  @Override
  public String toString() {
    return spellings.isEmpty()
        ? "none"
        : spellings.keySet().stream()
            .sorted()
            .map(Condition::toString)
            .collect(Collectors.joining(", "));
  }
}
