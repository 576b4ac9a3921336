package dev.rolegate.s3.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.body.BodySink;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one {@code multipart/form-data} body as it streams: first the fields, then the file. As in
 * S3, whatever follows the file is ignored. It holds the fields and nothing of the file.
 */
public final class FormReader {
  /** For all that precedes the file's content, and again for all that follows it. */
  public static final int MAX_FIELD_BYTES = 32 * 1024;

  private static final Pattern BOUNDARY =
      Pattern.compile("(?i);\\s*boundary=(?:\"([ !#-~]{1,70})\"|([!#-:<-~]{1,70}))\\s*(?:;|$)");
  private static final Pattern DISPOSITION =
      Pattern.compile("(?im)^content-disposition:[ \t]*form-data([^\r]*)");
  private static final Pattern PARAMETER =
      Pattern.compile("\\G\\s*+;\\s*+([\\w*-]++)=(?:\"([^\"]*+)\"|([^;\\s]*+))");

  private enum State {
    PREAMBLE,
    HEADERS,
    FIELD,
    FILE,
    REST
  }

  /**
   * Its only carriage return is its first byte, so a failed match never hides the start of another.
   */
  private final byte[] delimiter;

  private final Map<String, String> fields = new HashMap<>();
  private final StringBuilder text = new StringBuilder();
  private State state = State.PREAMBLE;

  /**
   * How many bytes of the delimiter have matched. The first delimiter needs no line break before
   * it.
   */
  private int matched = 2;

  private int outsideTheFile;
  private String name = "";
  private String filename = "";

  public FormReader(@Nullable String contentType) {
    if (contentType == null
        || !contentType.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")) {
      throw ErrorCode.PRECONDITION_FAILED.because(
          "A POST to a bucket must be a form of the type multipart/form-data.");
    }
    Matcher boundary = BOUNDARY.matcher(contentType);
    if (!boundary.find()) {
      throw malformed("its Content-Type names no boundary");
    }
    delimiter =
        ("\r\n--" + requireNonNullElse(boundary.group(1), boundary.group(2))).getBytes(ISO_8859_1);
  }

  /** Consumes bytes until the file's content starts, and then returns the form. */
  public Optional<Form> readFields(ByteBuffer wire) {
    while (wire.hasRemaining() && state != State.FILE) {
      count(1);
      byte next = wire.get();
      text.append((char) (next & 0xff));
      if (state == State.HEADERS) {
        onHeaderByte();
      } else {
        matched = next == delimiter[matched] ? matched + 1 : next == '\r' ? 1 : 0;
        if (matched == delimiter.length) {
          onDelimiter();
        }
      }
    }
    if (state != State.FILE) {
      return Optional.empty();
    }
    outsideTheFile = 0;
    return Optional.of(new Form(fields, filename));
  }

  /**
   * Consumes bytes after the fields.
   *
   * @param held gets bytes of the file that came earlier and looked like the start of its end
   * @param sink gets indexes into {@code wire}
   */
  public void readFile(ByteBuffer wire, Consumer<byte[]> held, BodySink sink) {
    int start = wire.position();
    int at = start;
    int carried = matched;
    for (; at < wire.limit() && state == State.FILE; at++) {
      byte next = wire.get(at);
      if (next != delimiter[matched]) {
        if (carried > 0) {
          held.accept(Arrays.copyOf(delimiter, carried));
          carried = 0;
        }
        matched = next == '\r' ? 1 : 0;
      } else if (++matched == delimiter.length) {
        state = State.REST;
      }
    }
    int end = at - (matched - carried);
    if (end > start) {
      sink.content(start, end);
    }
    count(wire.limit() - at);
    for (; at < wire.limit() && text.length() < 2; at++) {
      text.append((char) wire.get(at));
    }
  }

  /** Checks that the body ended after a whole file. */
  public void finish() {
    if (state != State.REST || text.length() < 2) {
      throw malformed("it stops before the end of its file");
    }
    if (!text.toString().matches("--|\r\n")) {
      throw malformed("its file holds its boundary");
    }
  }

  private void onDelimiter() {
    if (state == State.FIELD
        && fields.put(name, decode(text.substring(0, text.length() - delimiter.length))) != null) {
      throw ErrorCode.INVALID_ARGUMENT.because("The form has the field " + name + " twice.");
    }
    enter(State.HEADERS);
  }

  private void onHeaderByte() {
    if (text.length() == 2 && text.indexOf("--") == 0) {
      throw ErrorCode.INVALID_ARGUMENT
          .because("The form must have a field named file.")
          .with("ArgumentName", "file");
    }
    if (text.indexOf("\r\n\r\n", text.length() - 4) < 0) {
      return;
    }
    Matcher disposition = DISPOSITION.matcher(text);
    Map<String, String> parameters = new HashMap<>();
    PARAMETER
        .matcher(disposition.find() ? disposition.group(1) : "")
        .results()
        .forEach(
            found ->
                parameters.put(
                    found.group(1).toLowerCase(Locale.ROOT),
                    requireNonNullElse(found.group(2), found.group(3))));
    name = decode(parameters.getOrDefault("name", "")).toLowerCase(Locale.ROOT);
    if (name.isEmpty()) {
      throw malformed("a part has no name");
    }
    filename = decode(parameters.getOrDefault("filename", ""));
    enter(name.equals("file") ? State.FILE : State.FIELD);
  }

  private void enter(State next) {
    state = next;
    matched = 0;
    text.setLength(0);
  }

  private void count(int bytes) {
    outsideTheFile += bytes;
    if (outsideTheFile > MAX_FIELD_BYTES) {
      throw ErrorCode.MAX_POST_PRE_DATA_LENGTH_EXCEEDED.because(
          "A form has at most " + MAX_FIELD_BYTES + " bytes on either side of its one file.");
    }
  }

  private static String decode(String bytes) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes.getBytes(ISO_8859_1))).toString();
    } catch (CharacterCodingException e) {
      throw malformed("a field is not UTF-8");
    }
  }

  private static S3Exception malformed(String cause) {
    return ErrorCode.MALFORMED_POST_REQUEST.because("The form is malformed: " + cause + ".");
  }
}
