package dev.rolegate.gateway.support.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Present;
import org.snakeyaml.engine.v2.api.lowlevel.Serialize;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * Writes a document as people write access files: each entry of a list on a line, which suits a
 * diff.
 */
public final class YamlWriter {
  /**
   * Anything else is quoted, so that no other tool takes a name for a number, a date or a truth
   * value.
   */
  private static final Pattern PLAIN =
      Pattern.compile("(?!(?i:y|n|yes|no|on|off|true|false|null)$)[A-Za-z][\\w./@-]*");

  private YamlWriter() {}

  public static String write(JsonNode document) {
    DumpSettings settings =
        DumpSettings.builder()
            .setWidth(Integer.MAX_VALUE)
            .setIndicatorIndent(2)
            .setIndentWithIndicator(true)
            .build();
    return ControlEscapes.inYaml(
        new Present(settings)
            .emitToString(new Serialize(settings).serializeOne(node(document, false)).iterator()));
  }

  private static Node node(JsonNode json, boolean inList) {
    FlowStyle style = inList || json.isEmpty() ? FlowStyle.FLOW : FlowStyle.BLOCK;
    if (json.isObject()) {
      return new MappingNode(
          Tag.MAP,
          json.properties().stream()
              .map(field -> new NodeTuple(text(field.getKey()), node(field.getValue(), inList)))
              .toList(),
          style);
    }
    if (json.isArray()) {
      return new SequenceNode(
          Tag.SEQ, json.valueStream().map(item -> node(item, true)).toList(), style);
    }
    return json.isBoolean()
        ? new ScalarNode(Tag.BOOL, json.asText(), ScalarStyle.PLAIN)
        : text(json.asText());
  }

  private static Node text(String text) {
    return new ScalarNode(
        Tag.STR,
        text,
        PLAIN.matcher(text).matches() ? ScalarStyle.PLAIN : ScalarStyle.DOUBLE_QUOTED);
  }
}
