package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;

/**
 * A script for a store without versions that keeps small objects in memory, and treats conditions
 * as told.
 */
public final class ConditionalStore implements ScriptedStore.Script {
  /** What it does with a condition. */
  public enum Habit {
    HONOURS,
    IGNORES,
    /** Answers 501 to any, as Backblaze B2 does. */
    REFUSES
  }

  /** By path. */
  public final Map<String, String> objects = new ConcurrentSkipListMap<>();

  public final Set<String> buckets = ConcurrentHashMap.newKeySet();
  public volatile boolean mayCreateBuckets = true;
  private final Map<String, String> parts = new HashMap<>();
  private final Habit habit;
  private int uploads;

  public ConditionalStore(Habit habit) {
    this.habit = habit;
    buckets.add("bucket");
  }

  @Override
  public void serve(ScriptedStore.Request request) throws IOException {
    RawAnswer answer = perform(request, request.body());
    request.answer(
        answer.status(),
        answer.body(),
        "ETag: " + answer.headers().getOrDefault("etag", "\"none\""));
  }

  private synchronized RawAnswer perform(ScriptedStore.Request request, String body) {
    String[] line = (request.line() + "?").split("[ ?]", -1);
    String[] path = line[1].split("/", 3);
    return path.length < 3
        ? onBucket(line[0], path[1], line[2], body)
        : onObject(request.headers(), line[0], line[1], line[2], body);
  }

  private RawAnswer onBucket(String method, String bucket, String query, String body) {
    if (query.matches(".*(versions|versioning).*")) {
      return error(501, "NotImplemented");
    } else if (method.equals("PUT")) {
      return mayCreateBuckets && buckets.add(bucket) ? ok("") : error(403, "AccessDenied");
    } else if (!bucket.isEmpty() && !buckets.contains(bucket)) {
      return error(404, "NoSuchBucket");
    }
    String prefix = "/" + bucket + "/";
    if (method.equals("DELETE")) {
      buckets.remove(bucket);
    } else if (method.equals("POST")) {
      ok(body).all("Key").forEach(key -> objects.remove(prefix + key));
    } else if (!query.contains("uploads")) {
      return ok(
          objects.keySet().stream()
              .filter(key -> key.startsWith(prefix))
              .map(key -> "<Contents><Key>" + key.substring(prefix.length()) + "</Key></Contents>")
              .collect(Collectors.joining("", "<Result>", "</Result>")));
    }
    return ok("<Result/>");
  }

  private RawAnswer onObject(
      Map<String, String> headers, String method, String path, String query, String body) {
    String now = objects.get(path);
    if (method.equals("GET") || method.equals("HEAD")) {
      return now == null ? error(404, "NoSuchKey") : tagged(now, now);
    }
    String source =
        headers.containsKey("x-amz-copy-source")
            ? objects.get(headers.get("x-amz-copy-source").replaceFirst("^/?", "/"))
            : null;
    if (habit == Habit.REFUSES
        && headers.keySet().stream().anyMatch(name -> name.contains("if-"))) {
      return error(501, "NotImplemented");
    } else if (habit == Habit.HONOURS
        && (differs(headers.get("if-match"), now)
            || differs(headers.get("x-amz-copy-source-if-match"), source)
            || ("*".equals(headers.get("if-none-match")) && now != null))) {
      return error(412, "PreconditionFailed");
    }
    String upload = query.replaceFirst(".*uploadId=(\\w+).*", "$1");
    String content = source != null ? source : method.equals("POST") ? parts.get(upload) : body;
    if (query.startsWith("uploads")) {
      return ok("<Result><UploadId>" + ++uploads + "</UploadId></Result>");
    } else if (method.equals("DELETE")) {
      (query.isEmpty() ? objects : parts).remove(query.isEmpty() ? path : upload);
      return ok("");
    } else if (query.contains("partNumber")) {
      parts.put(upload, content);
    } else {
      objects.put(path, content);
    }
    return tagged(
        source != null || method.equals("POST") ? "<Result><ETag>1</ETag></Result>" : "", content);
  }

  private static boolean differs(String etag, String content) {
    return etag != null && (content == null || !etag.equals(etagOf(content)));
  }

  public static String etagOf(String content) {
    return '"'
        + HexFormat.of()
            .formatHex(
                Unchecked.get(() -> MessageDigest.getInstance("MD5"))
                    .digest(content.getBytes(ISO_8859_1)))
        + '"';
  }

  private static RawAnswer tagged(String body, String content) {
    return new RawAnswer(200, Map.of("etag", etagOf(content)), body);
  }

  private static RawAnswer ok(String body) {
    return new RawAnswer(200, Map.of(), body);
  }

  private static RawAnswer error(int status, String code) {
    return new RawAnswer(status, Map.of(), "<Error><Code>" + code + "</Code></Error>");
  }
}
