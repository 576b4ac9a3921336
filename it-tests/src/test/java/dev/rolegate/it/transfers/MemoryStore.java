package dev.rolegate.it.transfers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * A script for a store that keeps whole objects in memory, with their headers and tags. It ignores
 * every condition, and refuses a body that lacks or belies its checksum, as a locked bucket does.
 */
final class MemoryStore implements ScriptedStore.Script {
  /** An object, or an open upload. */
  record Stored(String content, Map<String, String> headers, Instant written, String etag) {}

  private static final String CRC = "x-amz-checksum-crc32";
  private static final String ALGORITHM = "x-amz-checksum-algorithm";
  private static final String TAGS = "x-amz-tagging";

  /** By {@code BUCKET/KEY}. */
  final Map<String, Stored> objects = new ConcurrentSkipListMap<>();

  volatile boolean takesTrailers;
  volatile boolean dropsTags;

  private final Set<String> buckets = ConcurrentHashMap.newKeySet();
  private final Map<String, Stored> uploads = new ConcurrentHashMap<>();
  private final Map<String, Map<Integer, String>> parts = new ConcurrentHashMap<>();

  /** Writes an object behind the gateway's back. */
  void put(String path, String content, Instant written) {
    objects.put(path, new Stored(content, Map.of(), written, md5Of(content)));
  }

  /** This store, but for the request lines that match, which the habit answers. */
  ScriptedStore.Script except(String line, ScriptedStore.Script habit) {
    return request -> (request.line().matches(line) ? habit : this).serve(request);
  }

  @Override
  public void serve(ScriptedStore.Request request) throws IOException {
    String body = request.body();
    String[] line = (request.line() + "?").split("[ ?]", -1);
    Map<String, String> query = new HashMap<>();
    for (String pair : line[2].split("&", -1)) {
      String[] sides = (pair + "=").split("=", -1);
      query.put(sides[0], URLDecoder.decode(sides[1], UTF_8));
    }
    String path = URLDecoder.decode(line[1].substring(1), UTF_8);
    if (!path.matches("[^/]+/.+")) {
      onBucket(request, line[0], path.replace("/", ""), query);
    } else if (query.containsKey("uploads") || query.containsKey("uploadId")) {
      onUpload(request, line[0], path, query, body);
    } else if (line[0].equals("PUT")) {
      verified(request, body, false)
          .ifPresent(content -> store(request, path, content, request.headers(), md5Of(content)));
    } else if (line[0].equals("DELETE")) {
      objects.remove(path);
      request.answer(204, "");
    } else {
      read(request, objects.get(path), query.containsKey("tagging"));
    }
  }

  private void onBucket(
      ScriptedStore.Request request, String method, String bucket, Map<String, String> query) {
    if (Stream.of("versions", "versioning", "object-lock").anyMatch(query::containsKey)) {
      refuse(request, 501, "NotImplemented");
    } else if (method.equals("PUT")
        ? buckets.add(bucket)
        : method.equals("DELETE") && buckets.remove(bucket)) {
      request.answer(200, "");
    } else if (!bucket.isEmpty() && !buckets.contains(bucket)) {
      refuse(request, 404, "NoSuchBucket");
    } else if (method.equals("POST")) {
      objects.keySet().removeIf(path -> path.startsWith(bucket + "/"));
      request.answer(200, "<DeleteResult/>");
    } else {
      StringBuilder xml = new StringBuilder();
      objects.forEach(
          (path, object) -> {
            if (path.startsWith(bucket + "/" + query.getOrDefault("prefix", ""))
                && path.compareTo(bucket + "/" + query.getOrDefault("marker", "")) > 0) {
              xml.append(
                  "<Contents><Key>%s</Key><Size>%d</Size><ETag>%s</ETag><LastModified>%s</LastModified></Contents>"
                      .formatted(
                          path.substring(bucket.length() + 1),
                          object.content().length(),
                          object.etag(),
                          object.written()));
            }
          });
      request.answer(200, "<Result>" + xml + "</Result>");
    }
  }

  private void onUpload(
      ScriptedStore.Request request,
      String method,
      String path,
      Map<String, String> query,
      String body) {
    String id = query.getOrDefault("uploadId", Scratch.name());
    if (query.containsKey("uploads")) {
      uploads.put(id, new Stored("", request.headers(), Instant.now(), ""));
      parts.put(id, new ConcurrentSkipListMap<>());
      request.answer(200, "<Result><UploadId>" + id + "</UploadId></Result>");
      return;
    }
    Stored upload = uploads.get(id);
    boolean crc = upload != null && takesTrailers && upload.headers().containsKey(ALGORITHM);
    if (upload == null) {
      refuse(request, 404, "NoSuchUpload");
    } else if (method.equals("GET")) {
      request.answer(
          200,
          "<Result>" + (crc ? "<ChecksumAlgorithm>CRC32</ChecksumAlgorithm>" : "") + "</Result>");
    } else if (method.equals("PUT")) {
      verified(request, body, crc)
          .ifPresent(
              content -> {
                parts.get(id).put(Integer.valueOf(query.get("partNumber")), content);
                request.answer(
                    200,
                    "",
                    "ETag: " + md5Of(content),
                    (crc ? CRC : "x-unused") + ": " + crcOf(content));
              });
    } else if (method.equals("DELETE")) {
      uploads.remove(id);
      request.answer(204, "");
    } else if (crc
        && !parts.get(id).values().stream().allMatch(part -> body.contains(crcOf(part)))) {
      refuse(request, 400, "InvalidPart");
    } else {
      uploads.remove(id);
      String content = String.join("", parts.remove(id).values());
      store(request, path, content, upload.headers(), md5Of(content) + "-1");
    }
  }

  /** The content, without its framing. Empty if the request was refused. */
  private Optional<String> verified(ScriptedStore.Request request, String body, boolean needsCrc) {
    String content = body;
    String crc = request.headers().get(CRC);
    if (takesTrailers && request.headers().containsKey("x-amz-trailer")) {
      StringBuilder plain = new StringBuilder();
      for (int at = 0, size = -1; size != 0; at += size + 2) {
        int end = body.indexOf("\r\n", at);
        size = Integer.parseInt(body.substring(at, end), 16);
        at = end + 2;
        plain.append(body, at, at + size);
      }
      content = plain.toString();
      crc = body.substring(body.lastIndexOf(':') + 1).strip();
    }
    String md5 = Base64.getEncoder().encodeToString(HexFormat.of().parseHex(md5Of(content)));
    boolean probe =
        request.line().contains(".rolegate-probe-") && !request.line().contains("uploadId");
    if ((takesTrailers && crcOf(content).equals(crc))
        || (!needsCrc && (probe || md5.equals(request.headers().get("content-md5"))))) {
      return Optional.of(content);
    }
    refuse(request, 400, "InvalidRequest");
    return Optional.empty();
  }

  private void store(
      ScriptedStore.Request request,
      String path,
      String content,
      Map<String, String> sent,
      String etag) {
    Map<String, String> headers = new HashMap<>(sent);
    headers
        .keySet()
        .removeIf(
            name -> !name.matches("content-type|x-amz-meta-.*" + (dropsTags ? "" : "|" + TAGS)));
    objects.put(path, new Stored(content, headers, Instant.now(), etag));
    request.answer(
        200,
        request.line().startsWith("POST") ? "<Result><ETag>" + etag + "</ETag></Result>" : "",
        "ETag: " + etag);
  }

  private static void read(ScriptedStore.Request request, Stored object, boolean tagging) {
    if (object == null) {
      refuse(request, 404, "NoSuchKey");
      return;
    }
    String tags = object.headers().get(TAGS);
    if (tagging) {
      String tag =
          tags == null ? "" : "<Tag><Key>" + tags.replace("=", "</Key><Value>") + "</Value></Tag>";
      request.answer(200, "<Tagging><TagSet>" + tag + "</TagSet></Tagging>");
      return;
    }
    List<String> lines = new ArrayList<>();
    object
        .headers()
        .forEach(
            (name, value) ->
                lines.add(name.equals(TAGS) ? TAGS + "-count: 1" : name + ": " + value));
    lines.add("ETag: \"" + object.etag() + '"');
    lines.add(
        "Last-Modified: "
            + DateTimeFormatter.RFC_1123_DATE_TIME.format(object.written().atZone(ZoneOffset.UTC)));
    String content = object.content();
    String range = request.headers().get("range");
    if (range != null) {
      String[] ends = range.split("[=-]", -1);
      lines.add("Content-Range: " + range.replace('=', ' ') + "/" + content.length());
      content = content.substring(Integer.parseInt(ends[1]), Integer.parseInt(ends[2]) + 1);
    }
    request.answer(range == null ? 200 : 206, content, lines.toArray(String[]::new));
  }

  private static void refuse(ScriptedStore.Request request, int status, String code) {
    StoreModel.refuse(request, status, code, "");
  }

  private static String md5Of(String content) {
    return HexFormat.of()
        .formatHex(
            Unchecked.get(() -> MessageDigest.getInstance("MD5"))
                .digest(content.getBytes(ISO_8859_1)));
  }

  private static String crcOf(String content) {
    CRC32 crc = new CRC32();
    crc.update(content.getBytes(ISO_8859_1));
    return Base64.getEncoder()
        .encodeToString(ByteBuffer.allocate(4).putInt((int) crc.getValue()).array());
  }
}
