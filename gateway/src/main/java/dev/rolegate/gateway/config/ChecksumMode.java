package dev.rolegate.gateway.config;

/** Whether the store is sent checksums. The gateway verifies them either way. */
public enum ChecksumMode {
  AUTO,
  ON,
  OFF
}
