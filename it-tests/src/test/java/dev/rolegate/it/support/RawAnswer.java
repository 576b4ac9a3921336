package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A response as it was read. The body is text of one char a byte. */
public record RawAnswer(int status, Map<String, String> headers, String body) {
  /** The status, and the code if it is an S3 error. */
  public String outcome() {
    return status
        + all("Code").stream()
            .findFirst()
            .filter(code -> status >= 300)
            .map(code -> " " + code)
            .orElse("");
  }

  public RawAnswer ok() {
    assertThat(status).as(body).isBetween(200, 206);
    return this;
  }

  public byte[] bytes() {
    return body.getBytes(ISO_8859_1);
  }

  /** The markup inside each element of that name. */
  public List<String> all(String element) {
    return Pattern.compile("<" + element + ">(.*?)</" + element + ">", Pattern.DOTALL)
        .matcher(new String(bytes(), UTF_8))
        .results()
        .map(match -> match.group(1))
        .toList();
  }
}
