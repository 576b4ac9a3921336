package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * A script for a {@link ScriptedStore} that keeps buckets in memory, so that a test can add one
 * habit of a real store to it. It gives short pages, deletes a full bucket as SeaweedFS does, and
 * ignores every condition, checksum and tag.
 */
public final class StoreModel implements ScriptedStore.Script {
  private static final Comparator<Item> ORDER =
      Comparator.comparing(Item::key).thenComparing(Item::id);

  /** A version, a delete marker or an upload, by the element that lists it. */
  public record Item(String element, String key, String id, Instant written) {}

  /** One bucket. */
  public static final class Held {
    public final List<Item> items = new CopyOnWriteArrayList<>();
    public volatile Instant createdAt = Instant.now();
    public volatile String region = "us-east-1";
    public volatile Predicate<String> locked = key -> false;

    public Held add(String element, String key, Instant written) {
      items.add(new Item(element, key, "id" + IDS.incrementAndGet(), written));
      return this;
    }

    public Held put(String key) {
      return add("Version", key, Instant.now());
    }

    public List<String> keys() {
      return items.stream().map(Item::key).sorted().toList();
    }
  }

  private static final AtomicInteger IDS = new AtomicInteger(1_000_000);

  public final Map<String, Held> buckets = new ConcurrentSkipListMap<>();

  /** The most that a page holds, whatever was asked for. */
  public volatile int pageSize = 2;

  public Held add(String bucket) {
    return buckets.computeIfAbsent(bucket, name -> new Held());
  }

  /** The model, but for the request lines that match, which the habit answers. */
  public ScriptedStore.Script except(String line, ScriptedStore.Script habit) {
    return request -> (request.line().matches(line) ? habit : this).serve(request);
  }

  public static void refuse(
      ScriptedStore.Request request, int status, String code, String message) {
    request.answer(status, error(code, message));
  }

  @Override
  public void serve(ScriptedStore.Request request) throws Exception {
    RawAnswer answer = perform(request);
    request.answer(answer.status(), answer.body(), "ETag: \"1\"");
  }

  /** Carries the request out, and leaves the answer to the caller. */
  public RawAnswer perform(ScriptedStore.Request request) throws Exception {
    String body = request.body();
    String[] line = request.line().split("[ ?]", 3);
    Map<String, String> query = new HashMap<>();
    for (String pair : line.length < 3 ? new String[0] : line[2].split("&", -1)) {
      String[] parts = (pair + "=").split("=", -1);
      query.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
    }
    String[] path = URLDecoder.decode(line[1], UTF_8).split("/", 3);
    if (path[1].isEmpty()) {
      return ok(listBuckets(query));
    }
    String key = path.length < 3 ? "" : path[2];
    if (line[0].equals("PUT") && key.isEmpty() && query.isEmpty()) {
      return buckets.putIfAbsent(path[1], new Held()) == null
          ? ok("")
          : failure(409, "BucketAlreadyOwnedByYou");
    }
    Held bucket = buckets.get(path[1]);
    if (bucket == null) {
      return failure(404, "NoSuchBucket");
    } else if (!bucket.region.equals("us-east-1")) {
      return failure(301, "PermanentRedirect");
    } else if (!key.isEmpty()) {
      return onObject(line[0], bucket, key, query, request);
    }
    return switch (line[0]) {
      case "GET" -> ok(list(bucket, query));
      case "POST" -> ok(deleteBatch(bucket, body));
      case "DELETE" -> {
        buckets.remove(path[1]);
        yield new RawAnswer(204, Map.of(), "");
      }
      default -> failure(501, "NotImplemented");
    };
  }

  private String listBuckets(Map<String, String> query) {
    List<String> names =
        buckets.keySet().stream()
            .filter(name -> name.compareTo(query.getOrDefault("continuation-token", "")) > 0)
            .toList();
    boolean paged = query.containsKey("max-buckets");
    List<String> page = names.subList(0, paged ? Math.min(pageSize, names.size()) : names.size());
    Function<String, String> entry =
        name ->
            tag("Name", name)
                + tag("CreationDate", buckets.get(name).createdAt)
                + (paged ? tag("BucketRegion", buckets.get(name).region) : "");
    return tag(
        "ListAllMyBucketsResult",
        tag("Buckets", page.stream().map(entry).map(one -> tag("Bucket", one)).collect(joining()))
            + (page.size() < names.size()
                ? tag("ContinuationToken", page.get(page.size() - 1))
                : ""));
  }

  /** It ignores {@code encoding-type}, and writes a reference for each character beyond a word. */
  private String list(Held bucket, Map<String, String> query) {
    boolean uploads = query.containsKey("uploads");
    boolean versions = query.containsKey("versions");
    String id = uploads ? "UploadId" : "VersionId";
    Item after =
        new Item(
            "",
            query.getOrDefault(uploads || versions ? "key-marker" : "marker", ""),
            query.getOrDefault(uploads ? "upload-id-marker" : "version-id-marker", "~"),
            Instant.EPOCH);
    List<Item> rest =
        bucket.items.stream()
            .filter(item -> item.element().equals("Upload") == uploads)
            .filter(item -> versions || !item.element().equals("DeleteMarker"))
            .filter(item -> item.key().startsWith(query.getOrDefault("prefix", "")))
            .filter(item -> ORDER.compare(item, after) > 0)
            .sorted(ORDER)
            .toList();
    List<Item> page = rest.subList(0, Math.min(pageSize, rest.size()));
    StringBuilder xml = new StringBuilder(tag("IsTruncated", page.size() < rest.size()));
    for (Item item : page) {
      xml.append(
          tag(
              uploads || versions ? item.element() : "Contents",
              tag("Key", escape(item.key()))
                  + tag(id, item.id())
                  + tag("Size", 0)
                  + tag(uploads ? "Initiated" : "LastModified", item.written())));
    }
    if (page.size() < rest.size()) {
      Item last = page.get(page.size() - 1);
      xml.append(tag("NextKeyMarker", escape(last.key())))
          .append(tag("Next" + id + "Marker", last.id()));
    }
    return tag(
        uploads
            ? "ListMultipartUploadsResult"
            : versions ? "ListVersionsResult" : "ListBucketResult",
        xml);
  }

  private static String deleteBatch(Held bucket, String body) {
    List<String> errors = new ArrayList<>();
    for (String object : new RawAnswer(200, Map.of(), body).all("Object")) {
      RawAnswer fields = new RawAnswer(200, Map.of(), object);
      String key = fields.all("Key").get(0);
      if (bucket.locked.test(key)) {
        errors.add(tag("Error", object + tag("Code", "AccessDenied")));
      } else {
        remove(bucket, key, fields.all("VersionId").stream().findFirst().orElse(null));
      }
    }
    return tag("DeleteResult", String.join("", errors));
  }

  private static RawAnswer onObject(
      String method,
      Held bucket,
      String key,
      Map<String, String> query,
      ScriptedStore.Request request) {
    String uploadId = query.get("uploadId");
    if (uploadId != null) {
      if (bucket.items.stream()
          .noneMatch(item -> item.key().equals(key) && item.id().equals(uploadId))) {
        return failure(404, "NoSuchUpload");
      } else if (method.equals("DELETE") || method.equals("POST")) {
        remove(bucket, key, uploadId);
      }
      if (method.equals("POST")) {
        bucket.put(key);
      }
      return ok(
          method.equals("PUT") ? "" : tag("Result", tag("Key", escape(key)) + tag("ETag", 1)));
    }
    boolean there = bucket.keys().contains(key);
    switch (method) {
      case "POST" -> {
        bucket.add("Upload", key, Instant.now());
        return ok(tag("Result", tag("UploadId", bucket.items.get(bucket.items.size() - 1).id())));
      }
      case "PUT" -> {
        if (!there) {
          bucket.put(key);
        }
        return ok(
            request.headers().containsKey("x-amz-copy-source")
                ? tag("CopyObjectResult", tag("ETag", 1))
                : "");
      }
      case "DELETE" -> {
        if (bucket.locked.test(key)) {
          return failure(403, "AccessDenied");
        }
        remove(bucket, key, query.get("versionId"));
        return new RawAnswer(204, Map.of(), "");
      }
      default -> {
        return there ? ok("") : failure(404, "NoSuchKey");
      }
    }
  }

  private static void remove(Held bucket, String key, String id) {
    bucket.items.removeIf(
        item ->
            item.key().equals(key)
                && (id == null ? item.element().equals("Version") : item.id().equals(id)));
  }

  private static String escape(String key) {
    return Pattern.compile("[^\\w/.-]")
        .matcher(key)
        .replaceAll(match -> "&#" + match.group().codePointAt(0) + ";");
  }

  private static RawAnswer ok(String body) {
    return new RawAnswer(200, Map.of(), body);
  }

  private static RawAnswer failure(int status, String code) {
    return new RawAnswer(status, Map.of(), error(code, ""));
  }

  private static String error(String code, String message) {
    return tag("Error", tag("Code", code) + tag("Message", message));
  }

  private static String tag(String name, Object content) {
    return "<" + name + ">" + content + "</" + name + ">";
  }
}
