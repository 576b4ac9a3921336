package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.xml.XmlText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;

/**
 * Lets the SDK read a response that contains a key which XML 1.0 cannot carry. Stores write such
 * keys into listings and errors, and the SDK's parser rejects the whole response. Each such
 * character reaches the parser as U+FDD0 and four hex digits, and {@link #restore} turns it back.
 */
final class LenientXml implements ExecutionInterceptor {
  private static final int MAX_BYTES = 16 << 20;
  private static final String UNFIT = "[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufdd0\\ufffe\\uffff]";
  private static final Pattern UNFIT_CHARACTER = Pattern.compile(UNFIT);
  private static final Pattern SUSPECT = Pattern.compile(UNFIT + "|&#\\w{1,6};");
  private static final Pattern ESCAPED = Pattern.compile("\\ufdd0(\\p{XDigit}{4})");

  @Override
  public Optional<InputStream> modifyHttpResponseContent(
      Context.ModifyHttpResponse context, ExecutionAttributes attributes) {
    return context
        .responseBody()
        .map(body -> new ByteArrayInputStream(escape(read(body)).getBytes(UTF_8)));
  }

  /** Restores the characters that were escaped for the parser. */
  static String restore(String parsed) {
    return ESCAPED
        .matcher(parsed)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    Character.toString(HexFormat.fromHexDigits(match.group(1)))));
  }

  private static String escape(String markup) {
    return SUSPECT
        .matcher(markup)
        .replaceAll(
            match -> {
              String meant = XmlText.unescape(match.group());
              return UNFIT_CHARACTER.matcher(meant).matches()
                  ? (char) 0xfdd0 + HexFormat.of().toHexDigits(meant.charAt(0))
                  : match.group();
            });
  }

  private static String read(InputStream body) {
    try (body) {
      byte[] bytes = body.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IOException("its answer is over " + MAX_BYTES + " bytes");
      }
      return new String(bytes, UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
