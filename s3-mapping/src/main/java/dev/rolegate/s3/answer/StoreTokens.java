package dev.rolegate.s3.answer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlText;
import java.util.Base64;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Wraps the store's continuation tokens where needed. Some stores use a key as the token, and
 * {@code encoding-type} does not encode it. A token is wrapped if XML cannot carry it, or if it
 * looks like one of the gateway's own.
 */
public final class StoreTokens {
  private static final String WRAPPED = "rg2.";

  private StoreTokens() {}

  static String forClient(String token) {
    return XmlText.canCarry(token) && !token.matches("(?s)rg[0-9]\\..*")
        ? token
        : WRAPPED + Base64.getUrlEncoder().withoutPadding().encodeToString(token.getBytes(UTF_8));
  }

  /** The token as the store gave it. */
  public static String forStore(String token) {
    if (!token.startsWith(WRAPPED)) {
      return token;
    }
    try {
      return new String(Base64.getUrlDecoder().decode(token.substring(WRAPPED.length())), UTF_8);
    } catch (IllegalArgumentException e) {
      throw ErrorCode.INVALID_ARGUMENT
          .because("The continuation token provided is incorrect")
          .with("ArgumentName", "continuation-token");
    }
  }

  /** The rewrites for the store's answer to a listing that was asked for with that token. */
  public static Map<String, UnaryOperator<String>> rewrites(String asked) {
    return Map.of(
        "ContinuationToken", inside -> Element.text("ContinuationToken", asked).toMarkup(),
        "NextContinuationToken",
            inside ->
                Element.text("NextContinuationToken", forClient(XmlText.unescape(inside)))
                    .toMarkup());
  }
}
