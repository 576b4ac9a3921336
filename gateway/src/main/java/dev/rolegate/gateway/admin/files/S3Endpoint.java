package dev.rolegate.gateway.admin.files;

import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.wire.ReceivedRequest;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a browser that shows the console reaches the S3 port.
 *
 * @param url the public URL if one is set, and else the port's URL on this machine
 * @param onEveryAddress whether the port answers under the console's host name too
 */
public record S3Endpoint(String url, boolean onEveryAddress) {
  private static final String NAME = "[a-z0-9-]{1,63}(?:\\.[a-z0-9-]{1,63}){0,16}\\.?";
  private static final Pattern HOST =
      Pattern.compile("(" + NAME + "|\\[[0-9a-f:.]{2,45}])(?::[0-9]{1,5})?");
  private static final Pattern SOURCE = Pattern.compile("https?://" + NAME + "(?::[0-9]{1,5})?");

  public static S3Endpoint of(Settings settings, String s3Url) {
    return new S3Endpoint(
        s3Url,
        settings.ingress().publicUrl() == null
            && !settings.listen().reachable().equals(settings.listen()));
  }

  /** The S3 port's origin, for the browser that sent this request to the admin port. */
  public String originFor(ReceivedRequest received) {
    return originFor(received.head().hosts().signable().get(0));
  }

  /** Spelled as a browser spells it, because a signature covers the Host that the browser sends. */
  String originFor(String consoleHost) {
    Matcher host = HOST.matcher(consoleHost.toLowerCase(Locale.ROOT));
    String origin =
        onEveryAddress && host.matches()
            ? url.substring(0, url.indexOf("//") + 2)
                + host.group(1)
                + url.substring(url.lastIndexOf(':'))
            : url.toLowerCase(Locale.ROOT);
    return origin.replaceFirst(origin.startsWith("https:") ? ":443$" : ":80$", "");
  }

  /** Whether a content security policy can name the origin. It cannot name an IPv6 address. */
  public static boolean fitsAPolicy(String origin) {
    return SOURCE.matcher(origin).matches();
  }
}
