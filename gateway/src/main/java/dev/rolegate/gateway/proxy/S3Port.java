package dev.rolegate.gateway.proxy;

import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.ConsoleMarkers;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.manage.people.People;
import dev.rolegate.gateway.proxy.exchange.S3Exchange;
import dev.rolegate.gateway.proxy.forward.Forwarder;
import dev.rolegate.gateway.proxy.forward.ForwardingResources;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.wire.ClientRequest;
import dev.rolegate.gateway.wire.ReceivedRequest;
import java.time.Clock;
import java.util.function.Consumer;

/**
 * Assembles the parts that handle S3 requests.
 *
 * @param observer is given each request as it begins
 */
public record S3Port(
    Settings settings,
    ForwardingResources resources,
    Authenticator authenticator,
    Authenticator stsAuthenticator,
    SessionServices sessions,
    People people,
    ConsoleMarkers consoleMarkers,
    BucketProvisioning buckets,
    WorldSource worlds,
    Consumer<S3Exchange> observer,
    Clock clock) {
  private static final long MAX_DOCUMENT_BYTES = 16L << 20;

  /** STS has a budget of its own, because anyone can send it a body. */
  private static final long MAX_STS_BYTES = 8L << 20;

  private static final int STS_FREE_BYTES = 8 * 1024;

  public Consumer<ClientRequest> handler() {
    DeciderSource deciders = new DeciderSource(worlds, clock);
    RequestLimiter limiter =
        new RequestLimiter(settings.limits(), resources.stores().all().size() > 1);
    Forwarder forwarder = new Forwarder(resources);
    OperationDispatcher dispatcher =
        new OperationDispatcher(
            forwarder,
            new BucketOperations(buckets),
            new ByteBudget(MAX_DOCUMENT_BYTES, StoreClient.SMALL_BYTES),
            settings.region());
    return new S3Handler(
            new ReceivedRequest.Reader(settings.ingress()),
            deciders,
            new CorsHandler(consoleMarkers),
            authenticator,
            limiter,
            new FormUploads(deciders, authenticator, limiter, forwarder),
            new StsHandler(
                deciders,
                stsAuthenticator,
                sessions,
                people,
                limiter,
                new ByteBudget(MAX_STS_BYTES, STS_FREE_BYTES)),
            dispatcher,
            observer)
        ::handle;
  }
}
