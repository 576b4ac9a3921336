package dev.rolegate.s3.xml;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Escapes text, and reads it from a store's XML, which may hold characters that XML forbids. */
public final class XmlText {
  private static final Pattern REFERENCE =
      Pattern.compile("&(amp|lt|gt|quot|apos|#[0-9]{1,6}|#x[0-9a-fA-F]{1,5});");

  private XmlText() {}

  /** Escapes markup. A character that XML cannot carry becomes U+FFFD. */
  public static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length() + 16);
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '&' -> out.append("&amp;");
        case '<' -> out.append("&lt;");
        case '>' -> out.append("&gt;");
        case '\r' -> out.append("&#13;");
        case '\t', '\n' -> out.append(c);
        default -> out.append(c < 0x20 || c >= 0xfffe ? (char) 0xfffd : c);
      }
    }
    return out.toString();
  }

  /** Whether XML 1.0 has every character of the text. */
  public static boolean canCarry(String text) {
    return text.chars()
        .noneMatch(c -> c >= 0xfffe || (c < 0x20 && c != '\t' && c != '\n' && c != '\r'));
  }

  /** Escapes a key. Like S3, it writes a reference for a character that XML 1.0 cannot carry. */
  public static String escapeKey(String key) {
    StringBuilder out = new StringBuilder(key.length() + 16);
    for (int i = 0; i < key.length(); i++) {
      char c = key.charAt(i);
      if (c < 0x20 || c >= 0xfffe) {
        out.append("&#").append((int) c).append(';');
      } else if (c == '&' || c == '<' || c == '>') {
        out.append(escape(String.valueOf(c)));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }

  /** The text of the first element of that name in the markup. */
  public static Optional<String> first(String markup, String name) {
    return contents(markup, name).findFirst().map(XmlText::unescape);
  }

  /** The markup inside each element of that name, which must not nest or have attributes. */
  public static Stream<String> contents(String markup, String name) {
    return Pattern.compile("<" + name + ">(.*?)</" + name + ">", Pattern.DOTALL)
        .matcher(markup)
        .results()
        .map(match -> match.group(1));
  }

  public static String unescape(String markup) {
    return REFERENCE
        .matcher(markup)
        .replaceAll(match -> Matcher.quoteReplacement(resolve(match.group(1))));
  }

  private static String resolve(String reference) {
    return switch (reference) {
      case "amp" -> "&";
      case "lt" -> "<";
      case "gt" -> ">";
      case "quot" -> "\"";
      case "apos" -> "'";
      default ->
          Character.toString(
              reference.startsWith("#x")
                  ? Integer.parseInt(reference.substring(2), 16)
                  : Integer.parseInt(reference.substring(1)));
    };
  }
}
