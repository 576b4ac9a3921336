package dev.rolegate.gateway.support.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * Reads JSON into YAML's nodes. A YAML parser alone will not do: it refuses characters that JSON's
 * strings may hold as they are, such as U+007F and U+FFFF.
 */
final class JsonAsYaml {
  private static final JsonFactory FACTORY = new JsonFactory();
  private static final int[] NO_SNIPPET = {};

  private JsonAsYaml() {}

  /** Empty unless the text is one JSON object or array. */
  static Optional<Node> read(String text) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      JsonToken first = parser.nextToken();
      if (first == null || !first.isStructStart()) {
        return Optional.empty();
      }
      Node root = node(parser);
      return parser.nextToken() == null ? Optional.of(root) : Optional.empty();
    } catch (IOException notJson) {
      return Optional.empty();
    }
  }

  private static Node node(JsonParser parser) throws IOException {
    Optional<Mark> start =
        Optional.of(
            new Mark("", 0, parser.currentTokenLocation().getLineNr() - 1, 0, NO_SNIPPET, 0));
    if (parser.isExpectedStartArrayToken()) {
      List<Node> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(node(parser));
      }
      return new SequenceNode(Tag.SEQ, true, items, FlowStyle.FLOW, start, start);
    }
    if (parser.isExpectedStartObjectToken()) {
      List<NodeTuple> fields = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        Node name = node(parser);
        parser.nextToken();
        fields.add(new NodeTuple(name, node(parser)));
      }
      return new MappingNode(Tag.MAP, true, fields, FlowStyle.FLOW, start, start);
    }
    ScalarStyle style =
        parser.hasToken(JsonToken.VALUE_STRING) ? ScalarStyle.DOUBLE_QUOTED : ScalarStyle.PLAIN;
    return new ScalarNode(Tag.STR, true, parser.getText(), style, start, start);
  }
}
