package dev.rolegate.gateway.support.text;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class YamlWriterTest {
  @Test
  void whatIsWrittenReadsBackAsTheSameText() {
    ObjectNode document = JsonNodeFactory.instance.objectNode();
    Stream.of(
            "no",
            "007",
            "null",
            "~",
            "",
            "*",
            "a: b",
            " x ",
            "#c",
            "é表😀",
            "a\nb\t\u001b",
            "[x],{y}",
            "2030-01-01T00:00:00Z",
            "long ".repeat(300))
        .forEach(
            text -> {
              document.withArrayProperty("list").add(text).addObject().putArray("paths").add(text);
              document.withObjectProperty("map").put(text, text);
            });

    String yaml = YamlWriter.write(document);

    assertThat(DocumentParser.parse(yaml).toJson()).isEqualTo(document);
    assertThat(yaml).contains("- \"no\"", "- {paths: [\"007\"]}").doesNotContain("\u001b");
  }
}
