package dev.rolegate.gateway.config;

import java.nio.file.Path;

/** Where the certificate of both ports comes from. */
public sealed interface Tls {
  /** The operator's PEM files. Both may be the same file. */
  record FromFiles(Path certificate, Path key) implements Tls {}

  /** A certificate that the gateway creates and keeps in its data folder. */
  record SelfSigned() implements Tls {}
}
