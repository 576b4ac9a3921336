package dev.rolegate.it.support;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;

/** An access key and its secret. */
public record Key(String id, String secret) {
  /** The key in an answer of the admin API. */
  public static Key of(JsonNode issued) {
    return new Key(issued.get("access_key_id").asText(), issued.get("secret_access_key").asText());
  }

  public Map<String, String> variables() {
    return Map.of("AWS_ACCESS_KEY_ID", id, "AWS_SECRET_ACCESS_KEY", secret);
  }

  public StaticCredentialsProvider provider() {
    return StaticCredentialsProvider.create(AwsBasicCredentials.create(id, secret));
  }
}
