package dev.rolegate.gateway.server;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.config.Backend;
import dev.rolegate.gateway.config.Backends;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.datadir.DataFolder;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.store.embedded.EmbeddedStore;
import dev.rolegate.gateway.support.metrics.Metrics;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens the configured stores.
 *
 * @param owner receives what must be closed at shutdown
 */
record StoreStartup(
    Settings settings,
    DataFolder folder,
    Metrics metrics,
    Clock clock,
    BucketJournal journal,
    Leases leases,
    Consumer<AutoCloseable> owner) {
  private static final Logger LOG = LoggerFactory.getLogger(StoreStartup.class);

  Stores open(World world) {
    Backends backends = settings.backends();
    world.buckets().stream()
        .filter(bucket -> !backends.external().containsKey(bucket.location().store()))
        .filter(
            bucket ->
                backends.embedded() == null || !bucket.location().store().equals(Backends.EMBEDDED))
        .findAny()
        .ifPresent(
            bucket -> {
              throw unconfigured(bucket);
            });
    List<ConnectedStore> stores = new ArrayList<>();
    backends.external().forEach((name, backend) -> stores.add(open(name, backend)));
    if (backends.embedded() != null) {
      if (settings.storage().postgres() != null) {
        LOG.warn(
            "Other gateways cannot use this gateway's embedded store: replicas need --backend");
      }
      EmbeddedStore embedded =
          new EmbeddedStore(folder.folder("objects"), folder.folder("staging"));
      owner.accept(embedded);
      Backend own = embedded.backend();
      stores.add(
          open(
              Backends.EMBEDDED,
              new Backend(
                  own.endpoint(), own.region(), own.credentials(), null, backends.embedded())));
    }
    return new Stores(stores, backends.defaultName());
  }

  /**
   * Repairs what a crash left in each store. A wrong key stops the start. An unreachable store does
   * so only if all stores are unreachable.
   */
  static void settle(BucketProvisioning buckets) {
    Map<String, Boolean> answers = buckets.stores().answers().join();
    for (ConnectedStore store : buckets.stores().all()) {
      try {
        if (!store.probe().isDone()
            && answers.containsValue(true)
            && !answers.getOrDefault(store.name(), false)) {
          LOG.warn("Starting without {}, which does not answer", store);
          continue;
        }
        store.requireAnswer();
        settleInTime(buckets, store);
      } catch (StoreFailure failure) {
        if (failure.isRefusal() || !answers.containsValue(true)) {
          throw Problem.unavailable(failure.getMessage());
        }
        LOG.warn("Starting without a store: {}", failure.getMessage());
      }
    }
  }

  /**
   * The start waits only briefly, because a store may not respond for minutes. The repair continues
   * in the background.
   */
  private static void settleInTime(BucketProvisioning buckets, ConnectedStore store) {
    try {
      CompletableFuture.runAsync(() -> buckets.settle(store), store.worker())
          .orTimeout(ConnectedStore.PROBE_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
          .join();
    } catch (CompletionException e) {
      if (!(e.getCause() instanceof TimeoutException)) {
        throw e.getCause() instanceof RuntimeException cause ? cause : e;
      }
      LOG.warn(
          "Starting before {} has answered; an unfinished creation or deletion of a bucket will be"
              + " cleaned up later",
          store);
    }
  }

  private ConnectedStore open(String name, Backend backend) {
    ConnectedStore store =
        new ConnectedStore(
            name,
            backend,
            settings.limits().backendTimeout(),
            clock,
            metrics.histogram(
                "store_latency",
                "From the end of a request to the head of the store's answer",
                "store",
                name),
            journal,
            leases);
    owner.accept(store);
    return store;
  }

  /**
   * The error for a bucket whose store is not configured. Buckets are known by name, so in another
   * store their permits would open buckets that nobody adopted.
   */
  private static Problem unconfigured(Bucket bucket) {
    return Problem.conflict(
        switch (bucket.location().store()) {
          case Backends.EMBEDDED ->
              "this data folder has buckets in the embedded store: pass another --data-dir to front"
                  + " an external one, or keep `embedded: {}` among the stores of --config";
          case Location.DEFAULT_STORE ->
              "this data folder has buckets in an external store: pass --backend, or name it"
                  + " default among the stores of --config";
          default ->
              "bucket/"
                  + bucket.name()
                  + " is on the store "
                  + bucket.location().store()
                  + ": add that store to the stores of --config";
        });
  }
}
