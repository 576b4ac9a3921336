package dev.rolegate.gateway.admin.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.admin.files.FileRequest;
import dev.rolegate.gateway.admin.files.FileRights;
import dev.rolegate.gateway.admin.files.Presigner;
import dev.rolegate.gateway.admin.files.S3Endpoint;
import dev.rolegate.gateway.admin.session.PresigningCredentials;
import dev.rolegate.gateway.identity.ConsoleMarkers;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.wire.ReceivedRequest;
import dev.rolegate.s3.policy.RequestContext;
import dev.rolegate.s3.signature.Signer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The routes of the console's Files page. They are not part of the signed API. */
public final class FileRoutes {
  private static final int MAX_REQUESTS = 100;
  private static final int MAX_KEYS = 200;
  private static final int MAX_CHARS = 1 << 20;
  private static final Duration MAX_LINK_VALIDITY = Duration.ofDays(7);

  record EndpointView(String url, String region) {}

  /** Each request has a {@code method}, and may have a {@code bucket}, a key and a query. */
  record PresignOrder(DocumentValue requests) {}

  record Presigned(List<String> urls) {}

  record LinkOrder(String bucket, String key, Duration expiresIn) {}

  /** The link is cut short if the caller's key expires before the time that was asked for. */
  record SharedLink(String url, Instant expiresAt, boolean cutShort) {}

  record RightsOrder(String bucket, String prefix, List<String> keys) {}

  /** The rights on the keys are in the order of the keys. */
  record Rights(FileRights.InFolder folder, List<FileRights.OnKey> keys) {}

  record VersioningOrder(String bucket, String prefix) {}

  /** S3's status, or null unless there is one and the caller may list the prefix's versions. */
  record Versioning(@Nullable String status) {}

  private final ApiServices services;
  private final S3Endpoint endpoint;
  private final PresigningCredentials credentials;
  private final ConsoleMarkers markers;

  public FileRoutes(ApiServices services, S3Endpoint endpoint, PresigningCredentials credentials) {
    this.services = services;
    this.endpoint = endpoint;
    this.credentials = credentials;
    this.markers = new ConsoleMarkers(services.keys().cipher());
  }

  public List<ApiRoute> routes() {
    return List.of(
        ApiRoute.get(
            "/v1/s3-endpoint",
            "Show where this browser reaches the S3 port",
            EndpointView.class,
            call -> new EndpointView(s3OriginOf(call), services.region())),
        ApiRoute.post(
            "/v1/files/presign",
            "Presign S3 requests for the page to send",
            PresignOrder.class,
            Presigned.class,
            this::presign),
        ApiRoute.post(
            "/v1/files/link",
            "Make a link to a file that expires",
            LinkOrder.class,
            SharedLink.class,
            this::link),
        ApiRoute.post(
            "/v1/files/rights",
            "Show what the caller may do in a folder and with its files",
            RightsOrder.class,
            Rights.class,
            this::rights),
        ApiRoute.post(
            "/v1/files/versioning",
            "Show whether a folder has versions for the caller to see",
            VersioningOrder.class,
            Versioning.class,
            this::versioning));
  }

  private Presigned presign(ApiCall call, PresignOrder order) {
    List<DocumentValue> requests = order.requests().items();
    requireBounded(call, requests.size(), MAX_REQUESTS, "requests");
    String pageOrigin = pageOriginOf(call);
    String s3Origin = s3OriginOf(call);
    if (!S3Endpoint.fitsAPolicy(s3Origin)) {
      throw Problem.conflict(
          "a browser does not let the console call "
              + s3Origin
              + ": the operator must set --public-url to a URL with a host name or an IPv4"
              + " address");
    }
    Presigner presigner = presigner(call, call.management().now(), null);
    return new Presigned(
        requests.stream()
            .map(each -> each.blame(() -> presigner.forPage(requestIn(each), markers, pageOrigin)))
            .toList());
  }

  private static FileRequest requestIn(DocumentValue request) {
    request.allowOnly("method", "bucket", "key", "query");
    Map<String, String> query = new HashMap<>();
    request.get("query").fields().forEach((name, value) -> query.put(name, value.text()));
    return new FileRequest(
        request.get("method").text(),
        request.get("bucket").optionalText().orElse(""),
        request.get("key").optionalText().orElse(""),
        query);
  }

  private SharedLink link(ApiCall call, LinkOrder order) {
    if (order.expiresIn().isZero() || order.expiresIn().compareTo(MAX_LINK_VALIDITY) > 0) {
      throw Problem.invalid("a link lasts from 1 second to 7 days");
    }
    if (rightsIn(call, order.bucket()).filter(r -> r.onKey(order.key()).download()).isEmpty()) {
      throw Problem.forbidden("you can share only a file that you may download");
    }
    Instant now = call.management().now().truncatedTo(ChronoUnit.SECONDS);
    Instant asked = now.plus(order.expiresIn());
    AccessKey key = call.requester().caller().key();
    Instant keyEnd = key == null ? null : key.expiresAt();
    Instant end =
        keyEnd != null && keyEnd.isBefore(asked) ? keyEnd.truncatedTo(ChronoUnit.SECONDS) : asked;
    String url =
        presigner(call, now, end)
            .toShare(FileRequest.download(order.bucket(), order.key()), Duration.between(now, end));
    return new SharedLink(url, end, end.isBefore(asked));
  }

  private Presigner presigner(ApiCall call, Instant now, @Nullable Instant sharedUntil) {
    String s3Origin = s3OriginOf(call);
    if (s3Origin.equals(pageOriginOf(call))) {
      throw Problem.conflict(
          "the S3 port and the console share the origin "
              + s3Origin
              + ", where an uploaded page could use your sign-in: the operator must give the S3"
              + " port a host name or a port of its own, and set --public-url to it");
    }
    return new Presigner(
        new Signer(services.region(), "s3"),
        credentials.of(call.requester(), sharedUntil),
        s3Origin,
        now);
  }

  private Rights rights(ApiCall call, RightsOrder order) {
    requireBounded(call, order.keys().size(), MAX_KEYS, "keys");
    Optional<FileRights> rights = rightsIn(call, order.bucket());
    return new Rights(
        rights.map(held -> held.inFolder(order.prefix())).orElse(FileRights.InFolder.NOTHING),
        order.keys().stream()
            .map(key -> rights.map(held -> held.onKey(key)).orElse(FileRights.OnKey.NOTHING))
            .toList());
  }

  /**
   * The gateway asks the store itself: a rule for one folder does not allow GetBucketVersioning.
   */
  private Versioning versioning(ApiCall call, VersioningOrder order) {
    return new Versioning(
        rightsIn(call, order.bucket())
            .filter(rights -> rights.mayListVersions(order.prefix()))
            .flatMap(rights -> versioningOf(rights.bucket().location()))
            .orElse(null));
  }

  private Optional<String> versioningOf(Location location) {
    return services.buckets().stores().of(location).versioning().of(location.name());
  }

  /** The page sends no Referer, and comes to the S3 port from the same address. */
  private Optional<FileRights> rightsIn(ApiCall call, String bucket) {
    return FileRights.of(
        call.self(),
        bucket,
        new RequestContext(
            receivedOf(call).context().sourceIp(), s3OriginOf(call).startsWith("https:"), null));
  }

  private static void requireBounded(ApiCall call, int count, int max, String what) {
    if (count > max || call.text().length() > MAX_CHARS) {
      throw new Problem(
          Problem.Type.TOO_LARGE, "one call takes at most " + max + " " + what + ", in 1 MiB");
    }
  }

  private String s3OriginOf(ApiCall call) {
    return endpoint.originFor(receivedOf(call));
  }

  /** Browsers send it with every POST. Behind a proxy, nothing else tells the page's origin. */
  private static String pageOriginOf(ApiCall call) {
    String origin = requireNonNullElse(receivedOf(call).head().headers().get("origin"), "");
    if (!origin.matches("https?://[^/\\s]{1,300}")) {
      throw Problem.invalid("this call needs the console's origin in the header Origin");
    }
    return origin;
  }

  private static ReceivedRequest receivedOf(ApiCall call) {
    return requireNonNull(call.received());
  }
}
