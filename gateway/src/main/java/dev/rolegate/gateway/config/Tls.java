package dev.rolegate.gateway.config;

import java.nio.file.Path;

/** Where the certificate of both ports comes from. */
public sealed interface Tls {
  /** The operator's PEM files, which may be one and the same. */
  record FromFiles(Path certificate, Path key) implements Tls {}

  /** One that the gateway makes and keeps in its data folder. */
  record SelfSigned() implements Tls {}
}
