package dev.rolegate.gateway.support.text;

import java.util.HexFormat;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/**
 * Escapes characters that control a terminal, reorder a line or are invisible. It uses JSON's
 * escapes, so JSON stays valid and decodes to the same text.
 */
public final class ControlEscapes {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  /**
   * The letters and marks that Unicode lists as default ignorable: the first and last of each run.
   */
  private static final int[] IGNORABLE = {
    0x34f, 0x34f, 0x115f, 0x1160, 0x17b4, 0x17b5, 0x180b, 0x180f, 0x3164, 0x3164, 0xfe00, 0xfe0f,
    0xffa0, 0xffa0, 0xe0100, 0xe01ef
  };

  private ControlEscapes() {}

  /** Text that must stay on one line. */
  public static String inLine(String text) {
    return replace(text, ControlEscapes::isInvisible, ControlEscapes::asJson);
  }

  /** A document, such as JSON, which has already escaped the tabs and line ends of its values. */
  public static String inDocument(String text) {
    return replace(text, ControlEscapes::isInvisibleInDocument, ControlEscapes::asJson);
  }

  /** The same for YAML, which has no surrogate pairs. Such characters must be in double quotes. */
  static String inYaml(String text) {
    return replace(
        text,
        ControlEscapes::isInvisibleInDocument,
        point -> Character.isBmpCodePoint(point) ? asJson(point) : "\\U" + HEX.toHexDigits(point));
  }

  private static String replace(String text, IntPredicate escaped, IntFunction<String> escape) {
    StringBuilder shown = new StringBuilder();
    int copied = 0;
    for (int at = 0; at < text.length(); ) {
      int point = text.codePointAt(at);
      int next = at + Character.charCount(point);
      if ((point < ' ' || point > '~') && escaped.test(point)) {
        shown.append(text, copied, at).append(escape.apply(point));
        copied = next;
      }
      at = next;
    }
    return copied == 0 ? text : shown.append(text, copied, text.length()).toString();
  }

  private static String asJson(int point) {
    StringBuilder escape = new StringBuilder();
    for (char unit : Character.toChars(point)) {
      escape.append("\\u").append(HEX.toHexDigits(unit));
    }
    return escape.toString();
  }

  private static boolean isInvisibleInDocument(int point) {
    return point != '\n' && point != '\r' && point != '\t' && isInvisible(point);
  }

  /**
   * A code point that this JDK does not know may be a format character in a later Unicode version.
   */
  private static boolean isInvisible(int point) {
    return switch (Character.getType(point)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.UNASSIGNED,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          true;
      default -> isIgnorable(point);
    };
  }

  private static boolean isIgnorable(int point) {
    for (int i = 0; i < IGNORABLE.length; i += 2) {
      if (point >= IGNORABLE[i] && point <= IGNORABLE[i + 1]) {
        return true;
      }
    }
    return false;
  }
}
