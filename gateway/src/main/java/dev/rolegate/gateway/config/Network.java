package dev.rolegate.gateway.config;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.net.InetAddress;
import java.util.Optional;

/** An IP address, or a block of them. */
public record Network(InetAddress address, int bits) {

  /** Reads {@code ADDRESS} or {@code ADDRESS/BITS}. A name is never looked up. */
  static Network parse(String text) {
    String[] parts = text.split("/", 2);
    InetAddress address = literal(parts[0]).orElse(null);
    int most = address == null ? -1 : 8 * address.getAddress().length;
    int bits =
        parts.length == 1
            ? most
            : parts[1].matches("[0-9]{1,3}") ? Integer.parseInt(parts[1]) : Integer.MAX_VALUE;
    if (address == null || bits > most) {
      throw new IllegalArgumentException(
          "must be IP addresses or blocks such as 10.0.0.0/8, not \"" + text + "\"");
    }
    return new Network(address, bits);
  }

  /** Parses an IP address literal. Empty if the text is not one. */
  public static Optional<InetAddress> literal(String text) {
    return Optional.ofNullable(NetUtil.createInetAddressFromIpAddressString(text));
  }

  public boolean holds(InetAddress other) {
    byte[] own = address.getAddress();
    return other.getAddress().length == own.length
        && new BigInteger(1, own).xor(new BigInteger(1, other.getAddress())).bitLength()
            <= 8 * own.length - bits;
  }
}
