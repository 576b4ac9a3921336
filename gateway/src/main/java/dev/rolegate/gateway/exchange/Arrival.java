package dev.rolegate.gateway.exchange;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.config.Ingress;
import dev.rolegate.gateway.config.Network;
import dev.rolegate.s3.http.Addressing;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.Hosts;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Operation;
import io.vertx.core.http.HttpServerRequest;
import java.net.InetAddress;

/**
 * A request's head, and the way that it came.
 *
 * @param origin the gateway as the client knows it, with no {@code /} at the end
 */
public record Arrival(RequestHead head, String origin, boolean bucketInOrigin, InetAddress client) {

  /** Reads requests for one port. */
  public static final class Reader {
    private final Ingress ingress;
    private final Addressing addressing;

    public Reader(Ingress ingress) {
      this.ingress = ingress;
      this.addressing = ingress.addressing();
    }

    /**
     * Parses the raw target: the router would normalize the path, and {@code params()} splits on
     * {@code ;}.
     */
    public Arrival read(HttpServerRequest request) {
      Headers headers = Headers.of(request.headers());
      InetAddress peer = Network.literal(request.remoteAddress().hostAddress()).orElseThrow();
      Forwarded forwarded = Forwarded.of(headers, peer, ingress.trustedProxies());
      Hosts hosts = addressing.of(requireNonNullElse(headers.get("host"), ""), forwarded.host());
      RequestHead head = RequestHead.parse(request.method().name(), request.uri(), headers, hosts);
      if (ingress.publicUrl() != null && hosts.bucket().isEmpty()) {
        return new Arrival(head, ingress.publicUrl().toString(), false, forwarded.client());
      }
      String scheme =
          ingress.publicUrl() != null
              ? ingress.publicUrl().getScheme()
              : requireNonNullElse(forwarded.scheme(), request.scheme());
      return new Arrival(
          head,
          scheme + "://" + hosts.signable().get(0),
          !hosts.bucket().isEmpty(),
          forwarded.client());
    }
  }

  /** The operation's object, addressed as the request was. */
  public String urlOf(Operation operation) {
    return origin
        + (bucketInOrigin ? "/" + PercentCoding.encodePath(operation.key()) : operation.path());
  }
}
