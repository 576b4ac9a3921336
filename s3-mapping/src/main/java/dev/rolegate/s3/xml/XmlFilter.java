package dev.rolegate.s3.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Rewrites named elements of a streaming document, and passes every other byte on as it comes. It
 * relies on {@code <} being escaped in text, as all stores do, and holds at most one element.
 */
public final class XmlFilter {
  private static final int MAX_HELD = 64 * 1024;

  private final Map<String, UnaryOperator<String>> rewrites;
  private final Supplier<String> additions;
  private String root = "";

  /** Bytes not yet passed on, one char each. */
  private final StringBuilder held = new StringBuilder();

  /**
   * Makes a filter for one document.
   *
   * @param rewrites by element name: from the markup inside it to the markup that replaces it whole
   * @param additions markup to put last inside the root, unless the root itself is rewritten
   */
  public XmlFilter(Map<String, UnaryOperator<String>> rewrites, Supplier<String> additions) {
    this.rewrites = Map.copyOf(rewrites);
    this.additions = additions;
  }

  /** Filters markup that is already whole. */
  public static String apply(Map<String, UnaryOperator<String>> rewrites, String markup) {
    XmlFilter filter = new XmlFilter(rewrites, () -> "");
    String filtered = new String(filter.feed(markup.getBytes(UTF_8)), UTF_8);
    filter.finish();
    return filtered;
  }

  /** Takes the next bytes, and returns those that are ready. */
  public byte[] feed(byte[] bytes) {
    held.append(new String(bytes, ISO_8859_1));
    StringBuilder out = new StringBuilder(held.length());
    int done = 0;
    while (done < held.length()) {
      int next = held.charAt(done) == '<' ? passTag(done, out) : passText(done, out);
      if (next < 0) {
        break;
      }
      done = next;
    }
    held.delete(0, done);
    if (held.length() > MAX_HELD) {
      throw ErrorCode.BAD_GATEWAY.because("The store sent an XML element that is too long.");
    }
    return out.toString().getBytes(ISO_8859_1);
  }

  /** Checks that the document did not stop inside a tag or a rewritten element. */
  public void finish() {
    if (!held.isEmpty()) {
      throw ErrorCode.BAD_GATEWAY.because("The store sent XML that is cut short.");
    }
  }

  private int passText(int start, StringBuilder out) {
    int tag = held.indexOf("<", start);
    int end = tag < 0 ? held.length() : tag;
    out.append(held, start, end);
    return end;
  }

  /** Returns where the tag or its rewritten element ends, or -1 if that has not arrived. */
  private int passTag(int start, StringBuilder out) {
    int end = held.indexOf(">", start) + 1;
    if (end == 0) {
      return -1;
    }
    int nameEnd = start + 1;
    while (" \t\r\n/>?!".indexOf(held.charAt(nameEnd)) < 0) {
      nameEnd++;
    }
    // The name is empty for end tags, declarations and comments.
    String name = held.substring(start + 1, nameEnd);
    boolean empty = held.charAt(end - 2) == '/';
    UnaryOperator<String> rewrite = rewrites.get(name);
    if (rewrite != null) {
      return passRewritten(name, end, empty, rewrite, out);
    }
    boolean opensRoot = root.isEmpty() && !name.isEmpty();
    root = opensRoot ? name : root;
    if (opensRoot && empty) {
      out.append(held, start, end - 2)
          .append('>')
          .append(toWire(additions.get()))
          .append("</" + root + ">");
    } else if (name.isEmpty()
        && end - start == root.length() + 3
        && held.substring(start, end).equals("</" + root + ">")) {
      out.append(toWire(additions.get())).append(held, start, end);
    } else {
      out.append(held, start, end);
    }
    return end;
  }

  private int passRewritten(
      String name, int content, boolean empty, UnaryOperator<String> rewrite, StringBuilder out) {
    String endTag = empty ? "" : "</" + name + ">";
    int end = held.indexOf(endTag, content);
    if (end < 0) {
      return -1;
    }
    String inside = new String(held.substring(content, end).getBytes(ISO_8859_1), UTF_8);
    out.append(toWire(rewrite.apply(inside)));
    return end + endTag.length();
  }

  private static String toWire(String markup) {
    return new String(markup.getBytes(UTF_8), ISO_8859_1);
  }
}
