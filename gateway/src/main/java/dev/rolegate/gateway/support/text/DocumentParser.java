package dev.rolegate.gateway.support.text;

import dev.rolegate.gateway.support.problem.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * Parses YAML or JSON. Every scalar stays the text that was written, so {@code no} and {@code 007}
 * are names.
 */
public final class DocumentParser {
  private static final int MAX_DEPTH = 16;

  /** Counted after aliases are expanded, because aliases could make a small file huge. */
  private static final int MAX_VALUES = 2_000_000;

  private int values;

  private DocumentParser() {}

  public static DocumentValue parse(String text) {
    // A mapping in braces may be indented with tabs, as JSON may; YAML forbids them as indent.
    String yaml = text.stripLeading().startsWith("{") ? text.replace('\t', ' ') : text;
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(TextFiles.MAX_BYTES)
            .setMaxAliasesForCollections(10_000)
            .build();
    try {
      Optional<Node> root =
          JsonAsYaml.read(text).or(() -> new Compose(settings).composeString(yaml));
      return root.isEmpty()
          ? new DocumentValue(new Problem.Place("", 1), null)
          : new DocumentParser().convert(root.get(), "", lineOf(root.get()), 0);
    } catch (MarkedYamlEngineException e) {
      // The library's own message quotes the line, which may hold a secret.
      int line = e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(1);
      if (e.getProblem().contains("another document")) {
        throw invalid(
            "a second YAML document starts here: join the two, and remove the ---", "", line);
      }
      throw invalid("this is not valid YAML or JSON: " + e.getProblem() + hint(e, yaml), "", line);
    } catch (ReaderException e) {
      int line = 1 + (int) yaml.codePoints().limit(e.getPosition()).filter(c -> c == '\n').count();
      throw invalid("remove the control character U+%04X".formatted(e.getCodePoint()), "", line);
    } catch (YamlEngineException | StackOverflowError e) {
      throw invalid("this is not valid YAML or JSON, or is nested too deeply", "", 1);
    }
  }

  private DocumentValue convert(Node node, String pointer, int line, int depth) {
    if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
      throw invalid(
          "a document has at most " + MAX_DEPTH + " levels and " + MAX_VALUES + " values",
          pointer,
          line);
    }
    Problem.Place place = new Problem.Place(pointer, line);
    if (node instanceof SequenceNode sequence) {
      List<DocumentValue> items = new ArrayList<>();
      for (Node item : sequence.getValue()) {
        items.add(convert(item, pointer + "/" + items.size(), lineOf(item), depth + 1));
      }
      return new DocumentValue(place, new DocumentValue.Items(items));
    }
    if (node instanceof MappingNode mapping) {
      return new DocumentValue(place, new DocumentValue.Fields(fields(mapping, pointer, depth)));
    }
    ScalarNode scalar = (ScalarNode) node;
    // UTF-8 cannot encode a lone surrogate, so it would be stored or sent as different text.
    if (scalar.getValue().codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw invalid(
          "this text holds half of a surrogate pair: write the whole character", pointer, line);
    }
    boolean blank =
        scalar.isPlain() && (scalar.getValue().isEmpty() || scalar.getValue().equals("~"));
    return new DocumentValue(
        place, blank ? null : new DocumentValue.Text(scalar.getValue(), scalar.isPlain()));
  }

  private Map<String, DocumentValue> fields(MappingNode mapping, String pointer, int depth) {
    Map<String, DocumentValue> fields = new LinkedHashMap<>();
    for (NodeTuple field : mapping.getValue()) {
      int line = lineOf(field.getKeyNode());
      if (!(field.getKeyNode() instanceof ScalarNode key)) {
        throw invalid("a key must be text", pointer, line);
      }
      String at = pointer + "/" + key.getValue().replace("~", "~0").replace("/", "~1");
      if (fields.put(key.getValue(), convert(field.getValueNode(), at, line, depth + 1)) != null) {
        throw invalid("\"" + key.getValue() + "\" is given twice: merge the two", at, line);
      }
    }
    return fields;
  }

  private static String hint(MarkedYamlEngineException e, String yaml) {
    if ((e.getContext() + e.getProblem()).contains("alias")) {
      return "; put quotes around text that starts with *";
    }
    return yaml.indexOf(0xa0) >= 0
        ? "; the file has a no-break space (U+00A0): make it a plain one"
        : "";
  }

  private static int lineOf(Node node) {
    return node.getStartMark().map(mark -> mark.getLine() + 1).orElse(1);
  }

  private static Problem invalid(String message, String pointer, int line) {
    return new Problem(Problem.Type.INVALID, message, new Problem.Place(pointer, line));
  }
}
