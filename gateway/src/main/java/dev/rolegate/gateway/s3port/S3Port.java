package dev.rolegate.gateway.s3port;

import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.forward.Forwarder;
import dev.rolegate.gateway.forward.Shared;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.Worlds;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.wire.Request;
import java.time.Clock;
import java.util.function.Consumer;

/**
 * Puts the request path together.
 *
 * @param observer is shown each request as it begins
 */
public record S3Port(
    Settings settings,
    Shared shared,
    Authenticator authenticator,
    Buckets buckets,
    Worlds worlds,
    Consumer<Exchange> observer,
    Clock clock) {
  private static final long MAX_DOCUMENT_BYTES = 16L << 20;

  public Consumer<Request> handler() {
    Deciders deciders = new Deciders(worlds, clock);
    Fairness fairness = new Fairness(settings.limits(), shared.stores().all().size() > 1);
    Forwarder forwarder = new Forwarder(shared);
    Dispatcher dispatcher =
        new Dispatcher(
            forwarder,
            new BucketOperations(buckets),
            new Budget(MAX_DOCUMENT_BYTES, StoreClient.SMALL_BYTES),
            settings.region());
    return new S3Handler(
            new Arrival.Reader(settings.ingress()),
            deciders,
            new Cors(),
            authenticator,
            fairness,
            new FormUploads(deciders, authenticator, fairness, forwarder),
            dispatcher,
            observer)
        ::handle;
  }
}
