package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.XmlFilter;
import io.netty.buffer.ByteBufUtil;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * Finds out when a store requires a checksum or an MD5: in a bucket with object lock, and in an
 * upload created with a checksum algorithm. A failed lookup does not fail the write, which may need
 * neither. Shared by all event loops.
 */
public final class ChecksumNeeds {
  private static final int MAX_REMEMBERED = 10_000;

  private final StoreClient client;
  private final ChecksumSupport checksums;
  private final SubresourceSupport subresources;
  private final Cache<String, Boolean> locked = cache(Duration.ofMinutes(1));
  private final Cache<String, Boolean> demanding = cache(Duration.ofDays(1));
  private final Cache<String, Optional<ChecksumAlgorithm>> uploads = cache(Duration.ofHours(1));

  ChecksumNeeds(StoreClient client, ChecksumSupport checksums, SubresourceSupport subresources) {
    this.client = client;
    this.checksums = checksums;
    this.subresources = subresources;
  }

  /** Records that the store refused a write to the bucket because it had no checksum or MD5. */
  public void noteDemand(String bucket) {
    demanding.put(bucket, true);
  }

  /**
   * Whether the write needs a checksum or an MD5. Ceph RGW 16 needs neither despite object lock, so
   * a store without checksum support is assumed to need none until it refuses a write.
   */
  public Future<Boolean> isNeeded(String bucket, StoreRequest write) {
    boolean demanded = demanding.getIfPresent(bucket) != null;
    if (demanded || !mayAsk()) {
      return Future.succeededFuture(demanded);
    }
    return isLocked(bucket, write)
        .compose(
            locks ->
                locks
                    ? checksums.keeps(ChecksumAlgorithm.CRC32, bucket, client)
                    : Future.succeededFuture(false))
        .otherwise(false);
  }

  /**
   * The checksum algorithm that the upload was created with. Empty if none, or if the store does
   * not report it.
   */
  public Future<Optional<ChecksumAlgorithm>> algorithmOf(StoreRequest request) {
    String id = request.parameters().get("uploadId");
    if (id == null || !mayAsk()) {
      return Future.succeededFuture(Optional.empty());
    }
    String name = Digests.sha256Hex((request.path() + "?" + id).getBytes(UTF_8));
    Optional<ChecksumAlgorithm> known = uploads.getIfPresent(name);
    if (known != null) {
      return Future.succeededFuture(known);
    }
    return client
        .send(request.listParts(0, 1), Digests.EMPTY_SHA256, StoreClient.NO_BODY, call -> {})
        .compose(
            answer ->
                algorithmIn(answer)
                    .onSuccess(
                        algorithm -> {
                          if (answer.status() == 200) {
                            uploads.put(name, algorithm);
                          }
                        }))
        .otherwise(Optional.empty());
  }

  /** Streams the part list without buffering it, because some stores ignore the page size. */
  private static Future<Optional<ChecksumAlgorithm>> algorithmIn(StoreResponse parts) {
    AtomicReference<String> stated = new AtomicReference<>("");
    XmlFilter filter = new XmlFilter(Map.of("ChecksumAlgorithm", stated::getAndSet), () -> "");
    return parts
        .read(piece -> filter.feed(ByteBufUtil.getBytes(piece)))
        .map(
            end ->
                Stream.of(ChecksumAlgorithm.values())
                    .filter(each -> each.name().equals(stated.get()))
                    .findFirst());
  }

  private Future<Boolean> isLocked(String bucket, StoreRequest write) {
    if (write.headers().keySet().stream().anyMatch(name -> name.startsWith("x-amz-object-lock-"))) {
      return Future.succeededFuture(true);
    }
    Boolean known = locked.getIfPresent(bucket);
    return known != null
        ? Future.succeededFuture(known)
        : subresources
            .usage("object-lock", "/" + bucket, Map.of(), client)
            .map(
                usage -> {
                  boolean locks = usage == SubresourceSupport.Usage.USED;
                  if (usage != SubresourceSupport.Usage.UNKNOWN) {
                    locked.put(bucket, locks);
                  }
                  return locks;
                });
  }

  private boolean mayAsk() {
    return checksums.isAllowed() && !client.store().embedded();
  }

  private static <V> Cache<String, V> cache(Duration life) {
    return Caffeine.newBuilder().maximumSize(MAX_REMEMBERED).expireAfterWrite(life).build();
  }
}
