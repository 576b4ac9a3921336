package dev.rolegate.gateway.support.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.ModelException;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.problem.SpellingSuggestion;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One value of a document, with its location. Reading it as the wrong type throws a problem that
 * names that location.
 */
public final class DocumentValue {
  sealed interface Content {}

  record Text(String text, boolean unquoted) implements Content {}

  record Items(List<DocumentValue> items) implements Content {}

  record Fields(Map<String, DocumentValue> fields) implements Content {}

  private final Problem.Place place;
  private final @Nullable Content content;

  DocumentValue(Problem.Place place, @Nullable Content content) {
    this.place = place;
    this.content = content;
  }

  /** Whether it is missing, left blank or null. Where text is required, {@code null} is a name. */
  public boolean isAbsent() {
    return content == null
        || (content instanceof Text text && text.unquoted() && text.text().equals("null"));
  }

  public String text() {
    if (content instanceof Text text) {
      return text.text();
    }
    throw invalid(content == null ? label() + " is missing" : label() + " must be text");
  }

  public Optional<String> optionalText() {
    return isAbsent() ? Optional.empty() : Optional.of(text());
  }

  /** False if absent. */
  public boolean isTrue() {
    String text = optionalText().orElse("false");
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw invalid(label() + " must be true or false");
    }
    return text.equalsIgnoreCase("true");
  }

  /** An RFC 3339 time. Absent and {@code never} are none. */
  public Optional<Instant> optionalInstant() {
    return optionalText()
        .filter(text -> !text.equals("never"))
        .map(
            text ->
                Durations.instant(text)
                    .orElseThrow(
                        () ->
                            invalid(
                                label()
                                    + " must be a time with its zone, such as 2030-01-31T12:00:00Z,"
                                    + " or never")));
  }

  public boolean isText() {
    return content instanceof Text;
  }

  public boolean has(String name) {
    return fields().containsKey(name);
  }

  /** Empty if absent. */
  public List<DocumentValue> items() {
    if (content instanceof Items items) {
      return items.items();
    }
    if (isAbsent()) {
      return List.of();
    }
    throw invalid(label() + " must be a list, such as [a, b]");
  }

  /** Empty if absent. */
  public Map<String, DocumentValue> fields() {
    if (content instanceof Fields fields) {
      return fields.fields();
    }
    if (isAbsent() || (content instanceof Items items && items.items().isEmpty())) {
      return Map.of();
    }
    throw invalid(label() + " must be a mapping, such as {name: value}");
  }

  /** The field, or an absent value in this one's line. */
  public DocumentValue get(String name) {
    DocumentValue field = fields().get(name);
    return field != null
        ? field
        : new DocumentValue(new Problem.Place(place.pointer() + "/" + name, place.line()), null);
  }

  /** Refuses any other field. */
  public DocumentValue allowOnly(String... names) {
    List<String> known = List.of(names);
    fields()
        .forEach(
            (name, value) -> {
              if (!known.contains(name)) {
                String near = SpellingSuggestion.didYouMean(name, known.stream());
                throw value.invalid(
                    "unknown key \""
                        + name
                        + "\""
                        + (near.isEmpty() ? "; the keys here are " + known : near));
              }
            });
    return this;
  }

  public Problem invalid(String message) {
    return new Problem(Problem.Type.INVALID, message, place);
  }

  /** Runs a step, and gives this value's location to any problem that has none. */
  public <T> T blame(Supplier<T> step) {
    try {
      return step.get();
    } catch (ModelException e) {
      throw new Problem(Problem.of(e).type(), Problem.of(e).getMessage(), place);
    } catch (Problem e) {
      throw e.place() != null ? e : new Problem(e.type(), e.getMessage(), place);
    }
  }

  /** The line of the value at the pointer, or of the nearest one above it. */
  public int lineOf(String pointer) {
    Collection<DocumentValue> children =
        content instanceof Items items
            ? items.items()
            : content instanceof Fields fields ? fields.fields().values() : List.of();
    return children.stream()
        .filter(child -> (pointer + "/").startsWith(child.place.pointer() + "/"))
        .findFirst()
        .map(child -> child.lineOf(pointer))
        .orElse(place.line());
  }

  /** The same content as JSON. */
  public JsonNode toJson() {
    JsonNodeFactory json = JsonNodeFactory.instance;
    if (content instanceof Items items) {
      // An item cannot be left out, so an unquoted null in a list is a name.
      return json.arrayNode()
          .addAll(
              items.items().stream()
                  .map(
                      item ->
                          item.content instanceof Text text
                              ? json.textNode(text.text())
                              : item.toJson())
                  .toList());
    }
    if (content instanceof Fields fields) {
      ObjectNode object = json.objectNode();
      fields.fields().forEach((name, value) -> object.set(name, value.toJson()));
      return object;
    }
    return isAbsent() ? json.nullNode() : json.textNode(text());
  }

  private String label() {
    String last = place.pointer().substring(place.pointer().lastIndexOf('/') + 1);
    if (last.isEmpty()) {
      return "the document";
    }
    return last.matches("[0-9]+") ? "this entry" : "\"" + last + "\"";
  }
}
