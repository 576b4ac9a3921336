package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.support.text.RandomText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** Reads and writes the access model, revision by revision. */
final class ModelRevisions {
  /** A replica that is further behind reads everything again. */
  private static final int KEPT = 1000;

  /** Which revision a database is at. */
  record Head(long number, String stamp, String masterKeyId) {}

  /** A world, and the revision that it was stored as. */
  record Stored(Head head, World world) {}

  private record Step(String previousStamp, String touched) {}

  private ModelRevisions() {}

  static Head head(Handle handle) {
    return ResultRow.select(
            handle,
            row -> new Head(row.number("number"), row.text("stamp"), row.text("sealed_under")),
            "SELECT * FROM revision")
        .get(0);
  }

  /** Locks out every other writer of the model until the transaction ends. */
  static void lock(Handle handle) {
    handle.execute("UPDATE revision SET number = number");
  }

  static Stored load(Handle handle) {
    Head head = head(handle);
    List<Entity> entities = new ArrayList<>();
    Map<String, Id> ids = new HashMap<>();
    EntityTables.IN_ORDER.forEach(table -> table.readAll(handle, ids, entities::add));
    return new Stored(head, World.of(entities));
  }

  /** Returns the current revision. If it follows from the known one, only the changes are read. */
  static Stored catchUp(Handle handle, Stored known) {
    Head head = head(handle);
    if (head.equals(known.head())) {
      return known;
    }
    List<Step> steps =
        ResultRow.select(
            handle,
            row -> new Step(row.text("previous_stamp"), row.text("entities")),
            "SELECT * FROM recent_changes WHERE revision > ? ORDER BY revision",
            known.head().number());
    if (steps.isEmpty()
        || steps.size() != head.number() - known.head().number()
        || !steps.get(0).previousStamp().equals(known.head().stamp())) {
      return load(handle);
    }
    Map<String, List<String>> touched =
        steps.stream()
            .flatMap(step -> Stream.of(step.touched().split(" ", -1)))
            .filter(word -> !word.isEmpty())
            .distinct()
            .map(word -> word.split(":", 2))
            .collect(
                Collectors.groupingBy(
                    parts -> parts[0], Collectors.mapping(parts -> parts[1], Collectors.toList())));
    for (String name : touched.keySet()) {
      if (EntityTables.IN_ORDER.stream().noneMatch(table -> table.name().equals(name))) {
        throw new UnknownStateException("table", name);
      }
    }
    List<Entity> remaining = new ArrayList<>();
    Map<String, Id> ids = new HashMap<>();
    EntityTables.IN_ORDER.forEach(
        table ->
            table.readSome(
                handle, touched.getOrDefault(table.name(), List.of()), ids, remaining::add));
    return new Stored(
        head,
        known
            .world()
            .with(
                touched.values().stream().flatMap(List::stream).map(Id::new).toList(), remaining));
  }

  /**
   * Stores the changes as the revision after this one. The caller holds the {@linkplain #lock
   * lock}.
   */
  static Head append(Handle handle, Head previous, List<Change> changes, String masterKeyId) {
    Head next = new Head(previous.number() + 1, RandomText.token(), masterKeyId);
    changes.forEach(change -> EntityTables.of(change.entity()).write(handle, change));
    handle.execute(
        "UPDATE revision SET number = ?, stamp = ?, sealed_under = ?",
        next.number(),
        next.stamp(),
        masterKeyId);
    handle.execute(
        "INSERT INTO recent_changes (revision, previous_stamp, entities) VALUES (?, ?, ?)",
        next.number(),
        previous.stamp(),
        changes.stream()
            .map(Change::entity)
            .map(entity -> EntityTables.of(entity).name() + ":" + entity.id())
            .collect(Collectors.joining(" ")));
    handle.execute("DELETE FROM recent_changes WHERE revision <= ?", next.number() - KEPT);
    return next;
  }
}
