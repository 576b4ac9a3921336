package dev.rolegate.s3.http;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A request target in absolute form, as a client writes it for a proxy.
 *
 * @param host takes the place of the {@code Host} header, as HTTP requires
 * @param pathAndQuery the target in its usual form
 */
public record AbsoluteTarget(String host, String pathAndQuery) {
  private static final Pattern FORM =
      Pattern.compile("(?is)http(s?)://([\\w.:\\[\\]-]{1,300})([/?].*)?");

  /**
   * Reads the target, if it has that form. A {@code Host} that names the same host and port is kept
   * as it was spelled, since that spelling is what was signed.
   */
  public static Optional<AbsoluteTarget> of(String target, String hostHeader) {
    Matcher form = target.startsWith("/") ? null : FORM.matcher(target);
    if (form == null || !form.matches()) {
      return Optional.empty();
    }
    String named = form.group(2);
    String defaultPort = form.group(1).isEmpty() ? ":80" : ":443";
    String rest = requireNonNullElse(form.group(3), "");
    return Optional.of(
        new AbsoluteTarget(
            hostHeader.equalsIgnoreCase(named)
                    || hostHeader.equalsIgnoreCase(named + defaultPort)
                    || named.equalsIgnoreCase(hostHeader + defaultPort)
                ? hostHeader
                : named,
            rest.startsWith("/") ? rest : "/" + rest));
  }
}
