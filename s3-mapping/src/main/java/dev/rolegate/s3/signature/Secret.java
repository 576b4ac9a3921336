package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;

/** Text that must reach no log and no error. */
public record Secret(String reveal) {
  /** Compares in constant time. */
  public boolean isSameAs(Secret other) {
    return MessageDigest.isEqual(reveal.getBytes(UTF_8), other.reveal.getBytes(UTF_8));
  }

  @Override
  public String toString() {
    return "(secret)";
  }
}
