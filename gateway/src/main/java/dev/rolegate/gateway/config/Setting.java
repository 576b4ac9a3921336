package dev.rolegate.gateway.config;

import java.util.Locale;

/**
 * Each setting is a flag, a {@code ROLEGATE_} variable and a key of the configuration file. Secrets
 * are never flags.
 */
public enum Setting {
  LISTEN("HOST:PORT", "The address on which to serve S3. Default: 127.0.0.1:9000."),
  ADMIN_LISTEN(
      "HOST:PORT",
      "The address on which to serve the admin API and the console. Default: 127.0.0.1:9001."),
  DATA_DIR(
      "DIR",
      "The data folder, which holds the gateway's state. Default: $XDG_DATA_HOME/rolegate, else"
          + " ~/.local/share/rolegate."),
  DATABASE(
      "URL",
      "The jdbc:postgresql: URL of the database that replicas share. Put its password in"
          + " ROLEGATE_DATABASE_PASSWORD. Default: SQLite in the data folder."),
  MAX_STALENESS(
      "DURATION",
      "How long S3 requests are still served with the last known permissions while the database is"
          + " down. Default: 5m."),
  BACKEND(
      "URL",
      "The URL of the S3 store behind the gateway. Put its key in ROLEGATE_BACKEND_ACCESS_KEY and"
          + " ROLEGATE_BACKEND_SECRET_KEY. Default: the embedded store."),
  DEFAULT_STORE(
      "NAME",
      "The store on which new buckets are created, by its name in the configuration file. Default:"
          + " the --backend store, or the only store."),
  BACKEND_REGION("REGION", "The store's region. Default: us-east-1."),
  BACKEND_CREDENTIALS(
      "static|aws",
      "Where the store's key comes from. With aws, it comes from the AWS SDK's default credential"
          + " chain. Default: static."),
  BACKEND_CHECKSUMS(
      "auto|on|off",
      "Whether to send checksum trailers to the store. Default: auto, which tests whether the store"
          + " accepts them."),
  BACKEND_CA("FILE", "PEM certificates to trust for an HTTPS store, in place of the JVM's."),
  REGION("REGION", "The region reported to clients. Default: us-east-1."),
  PUBLIC_URL(
      "URL",
      "The URL at which clients reach the S3 port. Set it if a proxy rewrites the Host header."),
  DOMAIN(
      "NAME[,NAME]",
      "Serve virtual-hosted-style requests to BUCKET.NAME. Path-style requests keep working."),
  TRUSTED_PROXIES(
      "IP[/BITS][,...]",
      "The proxies whose X-Forwarded-Host, -Proto and -For headers are trusted. Default: none."),
  TLS_CERT(
      "FILE", "The PEM certificate chain for both ports. It is reloaded when the file changes."),
  TLS_KEY("FILE", "The certificate's RSA or EC private key in PEM, with no passphrase."),
  TLS_SELF_SIGNED(
      Setting.SWITCH,
      "Serve HTTPS with a self-signed certificate, kept in the data folder. Use it for trials."),
  SIGV4_ONLY(Setting.SWITCH, "Refuse presigned URLs and POST forms that use Signature Version 2."),
  MAX_CONNECTIONS("N", "The maximum number of connections to the S3 port. Default: 10000."),
  CLIENT_TIMEOUT("DURATION", "How long a client may keep the gateway waiting. Default: 2m."),
  BACKEND_TIMEOUT(
      "DURATION", "How long the gateway waits for a store that sends nothing. Default: 5m."),
  SHUTDOWN_TIMEOUT(
      "DURATION", "How long a shutdown waits for the requests in progress. Default: 60s."),
  KEY_RATE(
      "N", "The maximum S3 requests per second for each key, on each replica. Default: no limit."),
  AUDIT_RETENTION("DURATION", "How long audit events are kept. Default: 90d."),
  AUDIT_MAX_EVENTS(
      "N",
      "The maximum number of request events that the audit log keeps for each tenant. Default:"
          + " 10000000."),
  ACCESS_LOG(
      "FILE",
      "Write a line of JSON for each S3 request to this file. Use - for standard output. Default:"
          + " none."),
  LOG_LEVEL("LEVEL", "error, warn, info or debug. Default: info."),
  BACKEND_ACCESS_KEY,
  BACKEND_ACCESS_KEY_FILE,
  BACKEND_SECRET_KEY,
  BACKEND_SECRET_KEY_FILE,
  DATABASE_PASSWORD,
  DATABASE_PASSWORD_FILE,
  MASTER_KEY,
  MASTER_KEY_FILE,
  NEXT_MASTER_KEY,
  NEXT_MASTER_KEY_FILE;

  private static final String SWITCH = "true|false";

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

  /** Whether the flag may be given without a value, which means true. */
  public boolean isSwitch() {
    return label.equals(SWITCH);
  }

  /**
   * Whether it takes several values: separated by commas, as a list in the file, or by repeating
   * the flag.
   */
  public boolean isList() {
    return label.contains("[,");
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
