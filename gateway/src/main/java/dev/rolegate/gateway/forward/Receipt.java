package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.s3.answer.AnswerHeaders;
import dev.rolegate.s3.body.Checksum;
import io.vertx.core.Future;
import io.vertx.core.http.HttpClientResponse;
import java.util.Map;
import java.util.Optional;

/** The headers of a stored object or part, as the client may see them. */
public record Receipt(Map<String, String> headers) {

  /**
   * Reads the store's answer. It reports the checksum that was verified here, whether or not the
   * store keeps it.
   */
  static Future<Receipt> read(
      Passage passage, HttpClientResponse answer, Optional<Checksum> verified) {
    if (answer.statusCode() >= 300) {
      return Relay.failure(passage, answer);
    }
    Map<String, String> headers = Relay.headersOf(answer, AnswerHeaders::passes);
    verified.ifPresent(checksum -> headers.put(checksum.algorithm().header(), checksum.value()));
    return StoreReply.read(answer).map(new Receipt(headers));
  }

  public String etag() {
    return headers.entrySet().stream()
        .filter(header -> header.getKey().equalsIgnoreCase("etag"))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse("");
  }
}
