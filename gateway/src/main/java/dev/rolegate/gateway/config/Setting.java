package dev.rolegate.gateway.config;

import java.util.Locale;

/**
 * Each setting is a flag, a {@code ROLEGATE_} variable and a key of the configuration file. Secrets
 * are never flags.
 */
public enum Setting {
  LISTEN("HOST:PORT", "The S3 port. Default: 127.0.0.1:9000."),
  ADMIN_LISTEN("HOST:PORT", "The admin port. Default: 127.0.0.1:9001."),
  DATA_DIR(
      "DIR", "Where state lives. Default: $XDG_DATA_HOME/rolegate, else ~/.local/share/rolegate."),
  BACKEND(
      "URL",
      "The store to front, with its key in ROLEGATE_BACKEND_ACCESS_KEY and"
          + " ROLEGATE_BACKEND_SECRET_KEY. Default: the embedded store."),
  BACKEND_REGION("REGION", "The store's region. Default: us-east-1."),
  BACKEND_CREDENTIALS(
      "static|aws", "With aws, the store's key comes from the AWS SDK's chain. Default: static."),
  BACKEND_CHECKSUMS(
      "auto|on|off", "Whether the store takes checksum trailers. Default: auto, which tries it."),
  REGION("REGION", "The region reported to clients. Default: us-east-1."),
  PUBLIC_URL("URL", "The S3 port as clients reach it, when an ingress rewrites Host."),
  LOG_LEVEL("LEVEL", "error, warn, info or debug. Default: info."),
  BACKEND_ACCESS_KEY,
  BACKEND_ACCESS_KEY_FILE,
  BACKEND_SECRET_KEY,
  BACKEND_SECRET_KEY_FILE,
  MASTER_KEY,
  MASTER_KEY_FILE;

  private final String label;
  private final String help;

  Setting(String label, String help) {
    this.label = label;
    this.help = help;
  }

  Setting() {
    this("", "");
  }

  public boolean isFlag() {
    return !label.isEmpty();
  }

  public String flag() {
    return "--" + key();
  }

  public String label() {
    return label;
  }

  public String help() {
    return help;
  }

  String variable() {
    return "ROLEGATE_" + name();
  }

  String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
