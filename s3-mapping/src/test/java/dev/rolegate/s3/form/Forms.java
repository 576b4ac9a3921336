package dev.rolegate.s3.form;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/** Forms as a browser would send them. */
public final class Forms {
  static final String TYPE = "multipart/form-data; boundary=b-1";

  private Forms() {}

  /** The form with these names and values in turn. */
  public static Form of(String... fields) {
    return new FormReader(TYPE)
        .readFields(ByteBuffer.wrap(body("", fields).getBytes(UTF_8)))
        .orElseThrow();
  }

  static String body(String file, String... fields) {
    StringBuilder body = new StringBuilder();
    for (int i = 0; i < fields.length; i += 2) {
      body.append(
          "--b-1\r\nContent-Disposition: form-data; name=\"%s\"\r\n\r\n%s\r\n"
              .formatted(fields[i], fields[i + 1]));
    }
    return body
        + "--b-1\r\n"
        + "content-disposition: form-data; filename=\"C:\\in\\a; name=b.txt\"; name=file\r\n"
        + "Content-Type: text/plain\r\n\r\n"
        + file
        + "\r\n--b-1--\r\n";
  }
}
