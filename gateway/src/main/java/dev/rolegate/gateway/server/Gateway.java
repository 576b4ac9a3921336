package dev.rolegate.gateway.server;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.admin.AdminPort;
import dev.rolegate.gateway.admin.ReadinessCheck;
import dev.rolegate.gateway.admin.api.ApiServices;
import dev.rolegate.gateway.admin.session.ConsoleSessions;
import dev.rolegate.gateway.admin.session.PeopleServices;
import dev.rolegate.gateway.config.Limits;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.ConsoleMarkers;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.jobs.maintenance.LoadedState;
import dev.rolegate.gateway.jobs.maintenance.RecreatedBuckets;
import dev.rolegate.gateway.jobs.replica.DatabasePoller;
import dev.rolegate.gateway.jobs.replica.ReplicaHeartbeat;
import dev.rolegate.gateway.jobs.transfer.TransferScheduler;
import dev.rolegate.gateway.jobs.transfer.TransferServices;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.IdentityProviders;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.TenantActions;
import dev.rolegate.gateway.manage.TrustActions;
import dev.rolegate.gateway.manage.audit.AuditActions;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.manage.bucket.DeletedBuckets;
import dev.rolegate.gateway.manage.people.People;
import dev.rolegate.gateway.manage.transfer.TransferActions;
import dev.rolegate.gateway.proxy.S3Port;
import dev.rolegate.gateway.proxy.forward.ForwardingResources;
import dev.rolegate.gateway.proxy.observe.AccessLog;
import dev.rolegate.gateway.proxy.observe.RequestAudit;
import dev.rolegate.gateway.proxy.observe.RequestMetrics;
import dev.rolegate.gateway.proxy.observe.RequestObserver;
import dev.rolegate.gateway.state.AuditExports;
import dev.rolegate.gateway.state.AuditLog;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.ConsoleSignIns;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.KeyUsage;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.NameHistory;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.TransferIterations;
import dev.rolegate.gateway.state.TransferUploads;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.gateway.state.datadir.DataFolder;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.support.metrics.Metrics;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.wire.EventLoops;
import dev.rolegate.gateway.wire.S3Listener;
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

/** A gateway. Closing it stops its parts in the reverse order of their start. */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final long MAX_SPOOLED_BYTES = 10L << 30;
  private static final long MAX_LISTING_BYTES = 32L << 20;
  private static final long MAX_SMALL_BODY_BYTES = 8L << 20;
  private static final Duration LAST_STEPS = Duration.ofSeconds(10);
  private static final Duration FLUSH = Duration.ofMillis(100);

  /** Where a started gateway can be reached, and which store it is in front of. */
  public record Endpoints(String s3Url, String adminUrl, String store, Path adminEnv) {}

  private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();
  private final PeriodicTasks background = new PeriodicTasks();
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
    PortSetup ports = PortSetup.of(settings, folder, clock.instant());
    LoadedState open = own(LoadedState.of(settings.storage()));
    Database database = open.database();

    Leases leases = own(new Leases(database));
    Replicas replicas = new Replicas(database);
    ReplicaHeartbeat heartbeat =
        own(
            new ReplicaHeartbeat(
                leases, replicas, open.state(), open.cipher(), settings.limits().maxStaleness()));
    DatabasePoller poller =
        own(
            new DatabasePoller(
                open.state(), open.cipher(), database, settings.limits().maxStaleness()));
    own(background);
    heartbeat.awaitOlderReplicas();
    heartbeat.renew();
    // Other replicas wait for this one only from now on, so load the changes that they made
    // earlier.
    open.state().refresh();
    poller.start();
    background.every(Leases.RENEWAL, "renew leases", heartbeat::renew);
    gauges.ofState(open, poller, heartbeat);

    Management management = new Management(open.state(), clock);
    BucketJournal journal = new BucketJournal(database);
    Stores stores =
        new StoreStartup(settings, folder, metrics, clock, journal, leases, parts::push)
            .open(open.state().world());
    BucketProvisioning buckets =
        new BucketProvisioning(management, stores, journal, leases, replicas);
    StoreStartup.settle(buckets);
    RecreatedBuckets.hideAfterRestore(database, management, stores);
    AdminEnv adminEnv = new AdminEnv(folder.path());
    AccessKeyActions keys = new AccessKeyActions(open.cipher());
    foundFirstTenant(management, keys, adminEnv);

    KeyUsage keyUses = new KeyUsage(database);
    flushEvery(Duration.ofSeconds(10), "save key uses", keyUses::save);
    AuditActions audit =
        new AuditActions(management, new AuditLog(database), new AuditExports(database));
    AuditRecorder recorder = new AuditRecorder(audit.log()::append);
    flushEvery(FLUSH, "write audit events", recorder.outbox()::flush);
    gauges.ofAudit(recorder);

    SessionServices sessions =
        own(SessionServices.of(settings.identityProviders(), open.cipher(), recorder, clock));
    PeopleServices people =
        own(
            PeopleServices.of(
                settings.identityProviders(), management, sessions, open.cipher(), database));

    // The admin port closes with the loops, so it keeps reporting the shutdown while the S3 port
    // drains.
    EventLoops loops = own(new EventLoops());
    S3Listener listener =
        s3Listener(
            loops,
            s3Port(open, poller, buckets, keyUses, recorder, sessions, people.users()),
            ports);
    gauges.ofConnections(listener, stores);
    String s3Url = ports.s3Url(listener.listen(settings.listen().host(), settings.listen().port()));
    ApiServices services =
        new ApiServices(
            management,
            keys,
            new TrustActions(new IdentityProviders(settings.identityProviders())),
            people,
            keyUses,
            buckets,
            new DeletedBuckets(management, buckets, new Purges(database)),
            audit,
            new ConsoleSessions(
                management, open.cipher(), new ConsoleSignIns(database), sessions.tokens()),
            new TransferActions(
                management, new Transfers(database), new TransferIterations(database)),
            s3Url,
            settings.region(),
            new NameHistory(database),
            loops);
    AdminPort adminPort =
        new AdminPort(
            new AdminPort.Setup(
                settings,
                ports.certificate(),
                poller,
                new ReadinessCheck(poller, poller::isFailing, stores, listener::isDraining),
                metrics,
                recorder,
                sessions),
            services);
    String adminUrl =
        ports.adminUrl(loops.vertx().deployVerticle(adminPort).map(deployed -> adminPort.port()));

    // Do not recreate the file if the operator has moved it to a safer place.
    if (Files.exists(adminEnv.file())) {
      adminEnv.update(AdminEnv.variablesOf(s3Url, settings.region(), adminUrl));
      adminEnv.update(new TreeMap<>(ports.trustVariables()));
    }
    if (ports.certificate() != null) {
      background.every(
          Duration.ofSeconds(1), "reload the certificate", ports.certificate()::reload);
    }
    TransferScheduler transfers =
        own(
            new TransferScheduler(
                new TransferServices(
                    services.transfers(),
                    new TransferUploads(database),
                    stores,
                    poller,
                    recorder,
                    loops)));
    LeaderJobs.start(own(new PeriodicTasks()), heartbeat, services, transfers, settings.logs());
    return new Endpoints(s3Url, adminUrl, stores.toString(), adminEnv.file());
  }

  /**
   * Creates the first tenant. The admin's key is saved before the commit, so a crash cannot leave a
   * key that nobody has.
   */
  private static void foundFirstTenant(
      Management management, AccessKeyActions keys, AdminEnv adminEnv) {
    if (management.state().world().tenants().isEmpty()) {
      management.changeAsSystem(
          "first start",
          draft -> {
            if (draft.view().tenants().isEmpty()) {
              adminEnv.update(
                  AdminEnv.variablesOf(
                      new TenantActions(keys)
                          .found(draft, Tenant.FIRST, management.now())
                          .credentials()));
            }
            return draft;
          });
    }
  }

  private S3Port s3Port(
      LoadedState open,
      WorldSource worlds,
      BucketProvisioning buckets,
      KeyUsage keyUses,
      AuditRecorder recorder,
      SessionServices sessions,
      People people) {
    ForwardingResources shared =
        new ForwardingResources(
            open.state()::world,
            buckets.stores(),
            new UploadIds(Base64.getDecoder().decode(open.uploadIdKey().reveal())),
            folder.folder("spool"),
            new ByteBudget(MAX_SPOOLED_BYTES, 0),
            new ByteBudget(MAX_LISTING_BYTES, StoreClient.SMALL_BYTES),
            new ByteBudget(MAX_SMALL_BODY_BYTES, 4096));
    Authenticator authenticator =
        new Authenticator(
            new Verifier("s3"),
            open.cipher(),
            sessions.tokens(),
            keyUses::record,
            !settings.sigV4Only());
    Authenticator stsAuthenticator =
        new Authenticator(
            new Verifier("sts"), open.cipher(), sessions.tokens(), keyUses::record, false);
    RequestObserver observer =
        new RequestObserver(
            new RequestMetrics(metrics),
            new RequestAudit(recorder, open.state()::world, clock),
            openAccessLog());
    return new S3Port(
        settings,
        shared,
        authenticator,
        stsAuthenticator,
        sessions,
        people,
        new ConsoleMarkers(open.cipher()),
        buckets,
        worlds,
        observer,
        clock);
  }

  private S3Listener s3Listener(EventLoops loops, S3Port s3Port, PortSetup ports) {
    Limits limits = settings.limits();
    S3Listener listener =
        new S3Listener(
            loops,
            new S3Listener.Options(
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

  /** Flushes periodically, and once more at shutdown. */
  private void flushEvery(Duration pause, String name, Runnable flush) {
    background.every(pause, name, flush);
    parts.push(flush::run);
  }

  private <T extends AutoCloseable> T own(T part) {
    parts.push(part);
    return part;
  }

  /** Closes the gateway, without waiting indefinitely for an unresponsive database or store. */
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
        LOG.warn("A part of the gateway did not stop cleanly: {}", FailureMessages.of(e));
      }
    }
  }
}
