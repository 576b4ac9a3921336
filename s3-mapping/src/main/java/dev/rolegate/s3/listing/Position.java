package dev.rolegate.s3.listing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;

/**
 * A position in a listing. The listing continues after it.
 *
 * @param id the version or upload of that key, in the store's form; empty for all of them
 */
record Position(String key, String id) {
  /** No store's token starts like this. */
  private static final String TOKEN = "rg1.";

  static boolean isToken(String text) {
    return text.startsWith(TOKEN);
  }

  /** A token is only a name that its holder has seen, so a forged one gains nothing. */
  static Position ofToken(String token) {
    try {
      if (isToken(token)) {
        byte[] name = Base64.getUrlDecoder().decode(token.substring(TOKEN.length()));
        return new Position(UTF_8.newDecoder().decode(ByteBuffer.wrap(name)).toString(), "");
      }
    } catch (IllegalArgumentException | CharacterCodingException e) {
      // Reported below.
    }
    throw ErrorCode.INVALID_ARGUMENT
        .because("The continuation token provided is incorrect")
        .with("ArgumentName", "continuation-token");
  }

  String toToken() {
    return TOKEN + Base64.getUrlEncoder().withoutPadding().encodeToString(key.getBytes(UTF_8));
  }
}
