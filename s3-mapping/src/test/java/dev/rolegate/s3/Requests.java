package dev.rolegate.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Shorthands for requests and their refusals. */
public final class Requests {
  private Requests() {}

  /** A request from its first line, such as {@code GET /b/k}, and header lines. */
  public static RequestHead head(String line, String... headers) {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    for (String header : headers) {
      lines.add(
          Map.entry(
              header.substring(0, header.indexOf(':')),
              header.substring(header.indexOf(':') + 1).trim()));
    }
    return RequestHead.parse(
        line.substring(0, line.indexOf(' ')),
        line.substring(line.indexOf(' ') + 1),
        Headers.of(lines));
  }

  public static Operation operation(String line, String... headers) {
    boolean sized =
        Stream.of(headers)
            .anyMatch(header -> header.matches("(?i)(content-length|transfer-encoding):.*"));
    return Operation.of(
        head(
            line,
            Stream.concat(
                    Stream.of(headers), Stream.of("content-length: 0").filter(length -> !sized))
                .toArray(String[]::new)));
  }

  /** The status and code of the error that the call must throw. */
  public static String refusal(Runnable call) {
    S3Exception error = catchThrowableOfType(S3Exception.class, call::run);
    assertThat(error).as("a refusal").isNotNull();
    return error.status() + " " + error.code();
  }
}
