package dev.rolegate.gateway.config;

/** Whether the store is sent checksums. They are verified here either way. */
public enum ChecksumMode {
  AUTO,
  ON,
  OFF
}
