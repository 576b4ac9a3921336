package dev.rolegate.gateway.config;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port to listen on. Port 0 takes any free one. */
public record Address(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:(\\[[0-9a-fA-F:.]+]|[\\w.-]*):)?([0-9]{1,5})");

  /**
   * Parses {@code HOST:PORT}. A port alone means loopback, and {@code :PORT} means every address.
   */
  static Address parse(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches() || Integer.parseInt(form.group(2)) > 65_535) {
      throw new IllegalArgumentException(
          "must be HOST:PORT, such as 127.0.0.1:9000, not \"" + text + "\"");
    }
    String host = requireNonNullElse(form.group(1), "127.0.0.1").replaceAll("[\\[\\]]", "");
    return new Address(host.isEmpty() ? "0.0.0.0" : host, Integer.parseInt(form.group(2)));
  }

  /** How a client on this machine reaches it. */
  public Address reachable() {
    return host.equals("0.0.0.0") || host.equals("::") ? new Address("127.0.0.1", port) : this;
  }

  /** Resolves the host, so it blocks. */
  public boolean isLoopback() {
    try {
      return InetAddress.getByName(host).isLoopbackAddress();
    } catch (UnknownHostException e) {
      return false;
    }
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
