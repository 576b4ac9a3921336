package dev.rolegate.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import software.amazon.awssdk.http.SdkHttpRequest;

/** Turns the AWS SDK's requests into what a server would read off the wire. */
public final class SdkRequests {
  private SdkRequests() {}

  public static RequestHead received(SdkHttpRequest request) {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    request.forEachHeader(
        (name, values) ->
            values.forEach(
                value ->
                    lines.add(
                        Map.entry(name, new String(value.getBytes(UTF_8), ISO_8859_1).trim()))));
    String path = request.encodedPath().isEmpty() ? "/" : request.encodedPath();
    return RequestHead.parse(
        request.method().name(),
        path + request.encodedQueryParameters().map(query -> "?" + query).orElse(""),
        Headers.of(lines));
  }
}
