package dev.rolegate.gateway.server;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.admin.AdminPort;
import dev.rolegate.gateway.admin.Readiness;
import dev.rolegate.gateway.api.Services;
import dev.rolegate.gateway.audit.Recorder;
import dev.rolegate.gateway.auditing.AuditActs;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.bucket.Purger;
import dev.rolegate.gateway.config.Limits;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.datadir.AdminEnv;
import dev.rolegate.gateway.datadir.DataFolder;
import dev.rolegate.gateway.forward.Shared;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.Worlds;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Tenants;
import dev.rolegate.gateway.mover.Scheduler;
import dev.rolegate.gateway.mover.Workshop;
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
import dev.rolegate.gateway.state.Iterations;
import dev.rolegate.gateway.state.KeyUses;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.NameHistory;
import dev.rolegate.gateway.state.OpenUploads;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.SignIns;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.transfer.TransferActs;
import dev.rolegate.gateway.upkeep.Namesakes;
import dev.rolegate.gateway.upkeep.OpenState;
import dev.rolegate.gateway.wire.Listener;
import dev.rolegate.gateway.wire.Loops;
import dev.rolegate.s3.answer.UploadIds;
import dev.rolegate.s3.signature.Verifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.Deque;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A started gateway. Closing it stops its parts in the reverse of their start. */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final long MAX_SPOOLED_BYTES = 10L << 30;
  private static final long MAX_LISTING_BYTES = 32L << 20;
  private static final long MAX_SMALL_BODY_BYTES = 8L << 20;
  private static final Duration LAST_STEPS = Duration.ofSeconds(10);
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

    Leases leases = own(new Leases(database));
    Replicas replicas = new Replicas(database);
    Presence presence =
        own(
            new Presence(
                leases, replicas, open.state(), open.vault(), settings.limits().maxStaleness()));
    Follower follower =
        own(new Follower(open.state(), open.vault(), database, settings.limits().maxStaleness()));
    own(background);
    presence.awaitOlderReplicas();
    presence.renew();
    // Only now do the others wait for this replica, so it must have what they did before.
    open.state().refresh();
    follower.start();
    background.every(Leases.RENEWAL, "renew leases", presence::renew);
    gauges.ofState(open, follower, presence);

    Management management = new Management(open.state(), clock);
    BucketJournal journal = new BucketJournal(database);
    Stores stores =
        new StoreStart(settings, folder, metrics, clock, journal, leases, parts::push)
            .open(open.state().world());
    Buckets buckets = new Buckets(management, stores, journal, leases, replicas);
    StoreStart.settle(buckets);
    Namesakes.hideAfterRestore(database, management, stores);
    AdminEnv adminEnv = new AdminEnv(folder.path());
    AccessKeys keys = new AccessKeys(open.vault());
    foundFirstTenant(management, keys, adminEnv);

    KeyUses keyUses = new KeyUses(database);
    flushEvery(Duration.ofSeconds(10), "save key uses", keyUses::save);
    AuditActs audit = new AuditActs(management, new AuditLog(database), new AuditExports(database));
    Recorder recorder = new Recorder(audit.log()::append);
    flushEvery(FLUSH, "write audit events", recorder.outbox()::flush);
    gauges.ofAudit(recorder);

    // The admin port ends with these, so it tells of the stop for as long as the S3 port drains.
    Loops loops = own(new Loops());
    Listener listener =
        s3Listener(loops, s3Port(open, follower, buckets, keyUses, recorder), ports);
    gauges.ofConnections(listener, stores);
    String s3Url = ports.s3Url(listener.listen(settings.listen().host(), settings.listen().port()));
    Services services =
        new Services(
            management,
            keys,
            keyUses,
            buckets,
            new Purger(management, buckets, new Purges(database)),
            audit,
            new Sessions(management, open.vault(), new SignIns(database)),
            new TransferActs(management, new Transfers(database), new Iterations(database)),
            s3Url,
            settings.region(),
            new NameHistory(database),
            loops);
    AdminPort adminPort =
        new AdminPort(
            new AdminPort.Setup(
                settings,
                ports.certificate(),
                follower,
                new Readiness(follower, stores, listener::isDraining),
                metrics,
                recorder),
            services);
    String adminUrl =
        ports.adminUrl(loops.vertx().deployVerticle(adminPort).map(deployed -> adminPort.port()));

    // Someone who has moved the file to a safer place does not want it back.
    if (Files.exists(adminEnv.file())) {
      adminEnv.update(AdminEnv.variablesOf(s3Url, settings.region(), adminUrl));
      adminEnv.update(new TreeMap<>(ports.trustVariables()));
    }
    if (ports.certificate() != null) {
      background.every(
          Duration.ofSeconds(1), "reload the certificate", ports.certificate()::reload);
    }
    Scheduler transfers =
        own(
            new Scheduler(
                new Workshop(
                    services.transfers(),
                    new OpenUploads(database),
                    stores,
                    follower,
                    recorder,
                    loops)));
    Jobs.start(own(new Background()), presence, services, transfers, settings.logs());
    return new Endpoints(s3Url, adminUrl, stores.toString(), adminEnv.file());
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

  private S3Port s3Port(
      OpenState open, Worlds worlds, Buckets buckets, KeyUses keyUses, Recorder recorder) {
    Shared shared =
        new Shared(
            open.state()::world,
            buckets.stores(),
            new UploadIds(Base64.getDecoder().decode(open.uploadIdKey().reveal())),
            folder.folder("spool"),
            new Budget(MAX_SPOOLED_BYTES, 0),
            new Budget(MAX_LISTING_BYTES, StoreClient.SMALL_BYTES),
            new Budget(MAX_SMALL_BODY_BYTES, 4096));
    Authenticator authenticator =
        new Authenticator(new Verifier("s3"), open.vault(), keyUses::record, !settings.sigV4Only());
    Observer observer =
        new Observer(
            new RequestMetrics(metrics),
            new RequestAudit(recorder, open.state()::world, clock),
            openAccessLog());
    return new S3Port(settings, shared, authenticator, buckets, worlds, observer, clock);
  }

  private Listener s3Listener(Loops loops, S3Port s3Port, Ports ports) {
    Limits limits = settings.limits();
    Listener listener =
        new Listener(
            loops,
            new Listener.Options(
                ports.certificate(), limits.maxConnections(), limits.clientTimeout()),
            s3Port.handler());
    parts.push(() -> listener.drain(limits.shutdownTimeout()));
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

  private <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  /** Closes it, and gives up on whatever a silent database or store holds up. */
  public void closeInTime() {
    try {
      CompletableFuture.runAsync(this::close, task -> new Thread(task, "close").start())
          .get(
              settings.limits().shutdownTimeout().plus(LAST_STEPS).toMillis(),
              TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.warn("The gateway did not stop cleanly in time");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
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
