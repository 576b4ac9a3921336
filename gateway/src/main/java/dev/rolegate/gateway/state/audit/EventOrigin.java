package dev.rolegate.gateway.state.audit;

import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Where an action came from.
 *
 * @param via {@code s3}, {@code api}, {@code console}, or the name of a job or a local command
 */
public record EventOrigin(String via, @Nullable String address, @Nullable String requestId) {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  public static String newRequestId() {
    return HEX.toHexDigits(ThreadLocalRandom.current().nextLong());
  }
}
