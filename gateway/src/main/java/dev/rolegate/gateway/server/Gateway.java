package dev.rolegate.gateway.server;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.admin.AdminPort;
import dev.rolegate.gateway.admin.Readiness;
import dev.rolegate.gateway.api.Services;
import dev.rolegate.gateway.audit.Recorder;
import dev.rolegate.gateway.auditing.AuditActs;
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
import dev.rolegate.gateway.identity.Worlds;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Tenants;
import dev.rolegate.gateway.observe.AccessLog;
import dev.rolegate.gateway.observe.Metrics;
import dev.rolegate.gateway.observe.Observer;
import dev.rolegate.gateway.observe.RequestAudit;
import dev.rolegate.gateway.observe.RequestMetrics;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.replica.Follower;
import dev.rolegate.gateway.replica.Presence;
import dev.rolegate.gateway.s3port.S3Port;
import dev.rolegate.gateway.session.Sessions;
import dev.rolegate.gateway.state.AuditExports;
import dev.rolegate.gateway.state.AuditLog;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.KeyUses;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.state.SignIns;
import dev.rolegate.gateway.store.ChecksumSupport;
import dev.rolegate.gateway.store.Store;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreKey;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.gateway.tls.Certificates;
import dev.rolegate.gateway.upkeep.OpenState;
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
import java.util.Base64;
import java.util.Deque;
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
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final long MAX_SPOOLED_BYTES = 10L << 30;
  private static final long MAX_LISTING_BYTES = 32L << 20;
  private static final long MAX_SMALL_BODY_BYTES = 8L << 20;
  private static final Duration FLUSH = Duration.ofMillis(100);

  /** Where a started gateway can be reached, and what it fronts. */
  public record Endpoints(String s3Url, String adminUrl, String store, Path adminEnv) {}

  private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();
  private final Background background = new Background();
  private final Metrics metrics = new Metrics();
  private final Gauges gauges = new Gauges(metrics);
  private final Settings settings;
  private final DataFolder folder;
  private final Clock clock;

  public Gateway(Settings settings, Clock clock) {
    this.settings = settings;
    this.folder = new DataFolder(settings.storage().dataDir());
    this.clock = clock;
  }

  /**
   * Starts everything, and returns once both ports serve.
   *
   * @throws Problem if it cannot; the gateway must then be closed
   */
  public Endpoints start() {
    own(folder.lock());
    Ports ports = Ports.of(settings, folder, clock.instant());
    OpenState open = own(OpenState.of(settings.storage()));
    Database database = open.database();
    open.checkStoreKind(settings.backend() == null);
    Leases leases = own(new Leases(database));
    Presence presence = new Presence(leases, open.vault());
    Follower follower =
        own(
            new Follower(
                open.state(), open.vault(), database.isShared(), settings.limits().maxStaleness()));
    own(background);
    follower.start();
    presence.renew();
    background.every(Leases.RENEWAL, "renew leases", presence::renew);
    gauges.ofState(open, follower, presence);

    Management management = new Management(open.state(), clock);
    Store store = openStore();
    StoreBuckets storeBuckets = own(new StoreBuckets(store));
    Buckets buckets = new Buckets(management, storeBuckets, new BucketJournal(database), leases);
    try {
      storeBuckets.check();
      buckets.settle();
    } catch (StoreFailure failure) {
      throw Problem.unavailable(failure.getMessage());
    }
    AdminEnv adminEnv = new AdminEnv(folder.path());
    AccessKeys keys = new AccessKeys(open.vault());
    foundFirstTenant(management, keys, adminEnv);

    KeyUses keyUses = new KeyUses(database);
    flushEvery(Duration.ofSeconds(10), "save key uses", keyUses::save);
    AuditActs audit = new AuditActs(management, new AuditLog(database), new AuditExports(database));
    Recorder recorder = new Recorder(audit.log()::append);
    flushEvery(FLUSH, "write audit events", recorder.outbox()::flush);
    gauges.ofAudit(recorder);

    // Before the S3 port, so that it tells of the stop for as long as that one drains.
    Vertx vertx = startVertx();
    Listener listener = s3Listener(open, follower, store, buckets, keyUses, recorder, ports);
    String s3Url = ports.s3Url(listener.listen(settings.listen().host(), settings.listen().port()));
    Services services =
        new Services(
            management,
            keys,
            keyUses,
            buckets,
            new Purger(management, buckets, storeBuckets, new Purges(database)),
            audit,
            new Sessions(management, open.vault(), new SignIns(database)),
            s3Url,
            settings.region());
    AdminPort adminPort =
        new AdminPort(
            new AdminPort.Setup(
                settings,
                ports.certificate(),
                follower,
                new Readiness(follower, storeBuckets, listener::isDraining),
                metrics,
                recorder),
            services);
    String adminUrl =
        ports.adminUrl(vertx.deployVerticle(adminPort).map(deployed -> adminPort.port()));

    // Someone who has moved the file to a safer place does not want it back.
    if (Files.exists(adminEnv.file())) {
      adminEnv.update(AdminEnv.variablesOf(s3Url, settings.region(), adminUrl));
      adminEnv.update(new TreeMap<>(ports.trustVariables()));
    }
    if (ports.certificate() != null) {
      background.every(
          Duration.ofSeconds(1), "reload the certificate", ports.certificate()::reload);
    }
    Jobs.startShared(own(new Background()), presence, services, storeBuckets, settings.logs());
    return new Endpoints(s3Url, adminUrl, store.toString(), adminEnv.file());
  }

  /** The admin's key is saved before the commit, so no crash leaves a key that nobody has. */
  private static void foundFirstTenant(Management management, AccessKeys keys, AdminEnv adminEnv) {
    if (management.state().world().tenants().isEmpty()) {
      management.changeAsSystem(
          "first start",
          draft -> {
            if (draft.view().tenants().isEmpty()) {
              adminEnv.update(
                  AdminEnv.variablesOf(
                      new Tenants(keys)
                          .found(draft, Tenant.FIRST, management.now())
                          .credentials()));
            }
            return draft;
          });
    }
  }

  private Listener s3Listener(
      OpenState open,
      Worlds worlds,
      Store store,
      Buckets buckets,
      KeyUses keyUses,
      Recorder recorder,
      Ports ports) {
    Limits limits = settings.limits();
    Shared shared =
        new Shared(
            open.state()::world,
            new ChecksumSupport(settings.checksums()),
            new SubresourceSupport(),
            new UploadIds(Base64.getDecoder().decode(open.uploadIdKey().reveal())),
            folder.folder("spool"),
            new Budget(MAX_SPOOLED_BYTES, 0),
            new Budget(MAX_LISTING_BYTES, StoreClient.SMALL_BYTES),
            new Budget(MAX_SMALL_BODY_BYTES, 4096));
    Authenticator authenticator =
        new Authenticator(new Verifier("s3"), open.vault(), keyUses::record, !settings.sigV4Only());
    ExecutorService bucketWorker = Executors.newSingleThreadExecutor();
    parts.push(bucketWorker::shutdownNow);
    StoreClient client =
        new StoreClient(
            store,
            limits.backendTimeout(),
            clock,
            metrics.histogram(
                "store_latency",
                "From the end of a request to the head of the store's answer",
                "store",
                "default"));
    Observer observer =
        new Observer(
            new RequestMetrics(metrics),
            new RequestAudit(recorder, open.state()::world, clock),
            openAccessLog());
    S3Port s3Port =
        new S3Port(
            settings,
            client,
            shared,
            authenticator,
            buckets,
            bucketWorker,
            worlds,
            observer,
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
    gauges.ofConnections(listener, client);
    return listener;
  }

  private @Nullable AccessLog openAccessLog() {
    if (settings.logs().accessLog() == null) {
      return null;
    }
    AccessLog log = new AccessLog(settings.logs().accessLog(), clock);
    flushEvery(FLUSH, "write the access log", log.outbox()::flush);
    gauges.ofAccessLog(log);
    return log;
  }

  /** And once more at the stop. */
  private void flushEvery(Duration pause, String name, Runnable flush) {
    background.every(pause, name, flush);
    parts.push(flush::run);
  }

  private Store openStore() {
    if (settings.backend() == null && settings.storage().postgres() != null) {
      LOG.warn("The embedded store is this gateway's alone: replicas need --backend");
    }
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
