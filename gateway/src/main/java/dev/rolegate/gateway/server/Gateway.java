package dev.rolegate.gateway.server;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.admin.AdminPort;
import dev.rolegate.gateway.api.Services;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.bucket.Purger;
import dev.rolegate.gateway.config.Backend;
import dev.rolegate.gateway.config.Limits;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.datadir.AdminEnv;
import dev.rolegate.gateway.datadir.DataFolder;
import dev.rolegate.gateway.embedded.EmbeddedStore;
import dev.rolegate.gateway.forward.Shared;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Tenants;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.s3port.S3Port;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.KeyUses;
import dev.rolegate.gateway.store.ChecksumSupport;
import dev.rolegate.gateway.store.Store;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreKey;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.gateway.tls.Certificates;
import dev.rolegate.gateway.tls.ServerCertificate;
import dev.rolegate.gateway.wire.Listener;
import dev.rolegate.gateway.wire.Loops;
import dev.rolegate.s3.answer.UploadIds;
import dev.rolegate.s3.signature.Verifier;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A started gateway. Closing it stops its parts in the reverse of their start. */
public final class Gateway implements AutoCloseable {
  /** How often the database is asked whether another process has changed it. */
  static final Duration REFRESH = Duration.ofMillis(250);

  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

  private static final long MAX_SPOOLED_BYTES = 10L << 30;
  private static final long MAX_LISTING_BYTES = 32L << 20;
  private static final long MAX_SMALL_BODY_BYTES = 8L << 20;

  /** Where a started gateway can be reached, and what it fronts. */
  public record Endpoints(String s3Url, String adminUrl, String store, Path adminEnv) {}

  private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();
  private final Settings settings;
  private final Clock clock;

  public Gateway(Settings settings, Clock clock) {
    this.settings = settings;
    this.clock = clock;
  }

  /**
   * Starts everything, and returns once both ports serve.
   *
   * @throws Problem if it cannot; the gateway must then be closed
   */
  public Endpoints start() {
    DataFolder folder = new DataFolder(settings.dataDir());
    own(folder.lock());
    Ports ports = Ports.of(settings, folder, clock.instant());
    Database database = own(Database.openSqlite(folder.databaseFile()));
    Facts facts = new Facts(database);
    Vault vault = facts.openVault(Optional.ofNullable(settings.masterKey()), folder);
    Management management = new Management(new AccessState(database), clock);
    facts.checkStoreKind(settings.backend() == null, management.state().world());

    Store store = openStore(folder);
    StoreBuckets storeBuckets = own(new StoreBuckets(store));
    Buckets buckets = new Buckets(management, storeBuckets, new BucketJournal(database));
    try {
      storeBuckets.check();
      buckets.settle();
    } catch (StoreFailure failure) {
      throw Problem.unavailable(failure.getMessage());
    }

    KeyUses keyUses = new KeyUses(database);
    own(keyUses::save);
    Vertx vertx = startVertx();
    Shared shared =
        new Shared(
            management.state()::world,
            new ChecksumSupport(settings.checksums()),
            new SubresourceSupport(),
            new UploadIds(facts.uploadIdKey(vault)),
            folder.folder("spool"),
            new Budget(MAX_SPOOLED_BYTES, 0),
            new Budget(MAX_LISTING_BYTES, StoreClient.SMALL_BYTES),
            new Budget(MAX_SMALL_BODY_BYTES, 4096));
    Authenticator authenticator =
        new Authenticator(new Verifier("s3"), vault, keyUses::record, !settings.sigV4Only());
    ExecutorService bucketWorker = Executors.newSingleThreadExecutor();
    parts.push(bucketWorker::shutdownNow);
    Limits limits = settings.limits();
    S3Port s3Port =
        new S3Port(
            settings,
            new StoreClient(store, limits.backendTimeout(), clock),
            shared,
            authenticator,
            buckets,
            bucketWorker,
            clock);
    Listener listener =
        new Listener(
            own(new Loops()),
            new Listener.Options(
                ports.certificate() == null
                    ? null
                    : Certificates.context(ports.certificate(), null),
                limits.maxConnections(),
                limits.clientTimeout()),
            s3Port.handler());
    parts.push(() -> listener.drain(limits.shutdownTimeout()));
    String s3Url = ports.s3Url(listener.listen(settings.listen().host(), settings.listen().port()));
    Services services =
        new Services(
            management,
            new AccessKeys(vault),
            keyUses,
            buckets,
            new Purger(management, buckets, storeBuckets),
            s3Url,
            settings.region());
    AdminPort adminPort = new AdminPort(settings, ports.certificate(), services, storeBuckets);
    String adminUrl =
        ports.adminUrl(vertx.deployVerticle(adminPort).map(deployed -> adminPort.port()));

    AdminEnv adminEnv = new AdminEnv(folder.path());
    foundFirstTenant(services, adminEnv);
    // Someone who has moved the file to a safer place does not want it back.
    if (Files.exists(adminEnv.file())) {
      adminEnv.update(AdminEnv.variablesOf(s3Url, settings.region(), adminUrl));
      adminEnv.update(new TreeMap<>(ports.trustVariables()));
    }
    startJobs(services, ports.certificate());
    return new Endpoints(s3Url, adminUrl, store.toString(), adminEnv.file());
  }

  /** The admin's key is saved before the commit, so no crash leaves a key that nobody has. */
  private static void foundFirstTenant(Services services, AdminEnv adminEnv) {
    services
        .management()
        .state()
        .change(
            draft -> {
              if (draft.view().tenants().isEmpty()) {
                adminEnv.update(
                    AdminEnv.variablesOf(
                        new Tenants(services.keys())
                            .found(draft, Tenant.FIRST, services.management().now())
                            .credentials()));
              }
              return draft;
            });
  }

  private void startJobs(Services services, @Nullable ServerCertificate certificate) {
    Background background = own(new Background());
    if (certificate != null) {
      background.every(Duration.ofSeconds(1), "reload the certificate", certificate::reload);
    }
    background.every(REFRESH, "refresh", services.management().state()::refresh);
    background.every(Duration.ofSeconds(10), "save key uses", services.keyUses()::save);
    background.every(Duration.ofSeconds(30), "settle buckets", services.buckets()::settle);
    background.every(Duration.ofMillis(250), "purge", services.purger()::run);
  }

  private Store openStore(DataFolder folder) {
    Backend backend =
        settings.backend() != null
            ? settings.backend()
            : own(new EmbeddedStore(folder.folder("objects"), folder.folder("staging"))).backend();
    return new Store(
        backend.endpoint(),
        backend.region(),
        own(StoreKey.of(backend)),
        settings.backend() == null,
        backend.ca() == null ? null : Certificates.read(backend.ca()).trust());
  }

  private Vertx startVertx() {
    FileSystemOptions files =
        new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
    Vertx vertx =
        Vertx.vertx(
            new VertxOptions()
                .setEventLoopPoolSize(1)
                .setPreferNativeTransport(true)
                .setFileSystemOptions(files));
    parts.push(() -> vertx.close().await(10, TimeUnit.SECONDS));
    return vertx;
  }

  private <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  @Override
  public void close() {
    for (AutoCloseable part = parts.poll(); part != null; part = parts.poll()) {
      try {
        part.close();
      } catch (Exception e) {
        LOG.warn("A part of the gateway did not stop cleanly: {}", Causes.of(e));
      }
    }
  }
}
