package dev.rolegate.gateway.server;

import dev.rolegate.gateway.admin.AdminPort;
import dev.rolegate.gateway.admin.Api;
import dev.rolegate.gateway.config.Address;
import dev.rolegate.gateway.config.Backend;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.datadir.AdminEnv;
import dev.rolegate.gateway.datadir.DataFolder;
import dev.rolegate.gateway.embedded.EmbeddedStore;
import dev.rolegate.gateway.forward.Shared;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Buckets;
import dev.rolegate.gateway.manage.FirstStart;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.s3port.S3Port;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.store.ChecksumSupport;
import dev.rolegate.gateway.store.Store;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreKey;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.s3.answer.UploadIds;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.file.FileSystemOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Deque;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A started gateway. Closing it stops its parts in the reverse of their start. */
public final class Gateway implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final long MAX_SPOOLED_BYTES = 10L << 30;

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
    DataFolder folder = own(DataFolder.lock(settings.dataDir()));
    Database database = own(Database.openSqlite(folder.databaseFile()));
    Facts facts = new Facts(database);
    Vault vault =
        new Vault(
            settings.masterKey() != null
                ? settings.masterKey()
                : folder.masterKey(!facts.holdsSecrets()));
    UploadIds uploadIds = new UploadIds(facts.uploadIdKey(vault));
    Management management = new Management(new AccessState(database), clock);
    facts.checkStoreKind(settings.backend() == null, management.state().world());

    Store store = openStore(folder);
    StoreBuckets storeBuckets = own(new StoreBuckets(store));
    try {
      storeBuckets.check();
    } catch (StoreFailure failure) {
      throw Problem.unavailable(failure.getMessage());
    }

    int loops = Runtime.getRuntime().availableProcessors();
    Vertx vertx = startVertx(loops);
    Api api = new Api(management, new AccessKeys(vault), new Buckets(management, storeBuckets));
    Shared shared =
        new Shared(
            management.state()::world,
            new ChecksumSupport(settings.checksums()),
            new SubresourceSupport(),
            uploadIds,
            folder.folder("spool"),
            new Budget(MAX_SPOOLED_BYTES, 0),
            settings.publicUrl());
    WorkerExecutor bucketWorkers =
        vertx.createSharedWorkerExecutor("buckets", 1, 1, TimeUnit.HOURS);
    S3Port s3Port = new S3Port(settings, store, shared, vault, api.buckets(), bucketWorkers, clock);
    Address s3 = bound(s3Port.listen(vertx, loops), settings.listen(), "--listen");
    AdminPort adminPort = new AdminPort(settings.adminListen(), api, storeBuckets);
    Address admin =
        bound(
            vertx.deployVerticle(adminPort).map(deployed -> adminPort.port()),
            settings.adminListen(),
            "--admin-listen");

    AdminEnv adminEnv = new AdminEnv(folder.path());
    Endpoints endpoints =
        new Endpoints(
            settings.publicUrl() != null ? settings.publicUrl().toString() : s3.url(),
            admin.url(),
            store.toString(),
            adminEnv.file());
    FirstStart.ensure(
        management, api.keys(), credentials -> adminEnv.update(AdminEnv.variablesOf(credentials)));
    // Someone who has moved the file to a safer place does not want it back.
    if (Files.exists(adminEnv.file())) {
      adminEnv.update(
          AdminEnv.variablesOf(endpoints.s3Url(), settings.region(), endpoints.adminUrl()));
    }
    return endpoints;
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
        settings.backend() == null);
  }

  private Vertx startVertx(int loops) {
    FileSystemOptions files =
        new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
    Vertx vertx =
        Vertx.vertx(
            new VertxOptions()
                .setEventLoopPoolSize(loops)
                .setPreferNativeTransport(true)
                .setFileSystemOptions(files));
    parts.push(() -> vertx.close().await(10, TimeUnit.SECONDS));
    return vertx;
  }

  private static Address bound(Future<Integer> port, Address wanted, String flag) {
    try {
      return new Address(wanted.host(), port.toCompletionStage().toCompletableFuture().join());
    } catch (CompletionException e) {
      String cause =
          Causes.of(e)
              .replaceFirst(".*(?i:address already in use).*", "the address is already in use");
      throw Problem.unavailable(
          "cannot listen on " + wanted + ": " + cause + "; choose another with " + flag);
    }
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
