package dev.rolegate.it.backend;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.StoreModel;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32;

/**
 * A script with Amazon's and MinIO's habits: a locked bucket needs a checksum or an MD5 on each
 * write, and an upload begun with CRC32 needs it on each part and in the list of parts.
 */
final class ChecksumStore implements ScriptedStore.Script {
  private static final String CRC = "x-amz-checksum-crc32";

  /** The content of each write that was taken, by path. */
  final Map<String, String> stored = new ConcurrentHashMap<>();

  private final Map<String, String> parts = new ConcurrentHashMap<>();
  private final boolean locked;

  ChecksumStore(boolean locked) {
    this.locked = locked;
  }

  @Override
  public void serve(ScriptedStore.Request request) throws Exception {
    String body = request.body();
    String line = request.line();
    String path = line.split("[ ?]", -1)[1];
    boolean withCrc = line.endsWith("uploadId=crc");
    String algorithm = withCrc ? "<ChecksumAlgorithm>CRC32</ChecksumAlgorithm>" : "";
    if (line.contains("object-lock")) {
      if (locked) {
        request.answer(
            200,
            "<ObjectLockConfiguration><ObjectLockEnabled>Enabled</ObjectLockEnabled></ObjectLockConfiguration>");
      } else {
        StoreModel.refuse(request, 404, "ObjectLockConfigurationNotFoundError", "");
      }
    } else if (line.endsWith("uploads=")) {
      request.answer(
          200,
          "<R><UploadId>"
              + (request.headers().containsKey("x-amz-checksum-algorithm") ? "crc" : "plain")
              + "</UploadId></R>");
    } else if (line.startsWith("GET")) {
      request.answer(200, "<R>" + algorithm + parts.getOrDefault(path, "") + "</R>");
    } else if (line.startsWith("POST")
        && withCrc
        && !body.contains(
            new RawAnswer(200, Map.of(), parts.get(path)).all("ChecksumCRC32").get(0))) {
      StoreModel.refuse(
          request,
          400,
          "InvalidRequest",
          "The complete request must include the checksum for each part.");
    } else if (line.startsWith("PUT")) {
      put(request, path, body, withCrc);
    } else {
      request.answer(200, "<R/>");
    }
  }

  private void put(ScriptedStore.Request request, String path, String body, boolean withCrc)
      throws Exception {
    String crc = request.headers().get(CRC);
    String content = body;
    if (CRC.equals(request.headers().get("x-amz-trailer"))) {
      StringBuilder chunks = new StringBuilder();
      int at = 0;
      for (int size = -1; size != 0; at += size + 2) {
        int end = body.indexOf("\r\n", at);
        size = Integer.parseInt(body.substring(at, end), 16);
        at = end + 2;
        chunks.append(body, at, at + size);
      }
      content = chunks.toString();
      crc = body.substring(body.lastIndexOf(':') + 1).strip();
    }
    byte[] bytes = content.getBytes(ISO_8859_1);
    CRC32 actual = new CRC32();
    actual.update(bytes);
    Base64.Encoder base64 = Base64.getEncoder();
    String md5 = request.headers().get("content-md5");
    if (withCrc && crc == null) {
      StoreModel.refuse(
          request,
          400,
          "InvalidArgument",
          "Invalid arguments provided: (checksum missing, want \"CRC32\", got \"\")");
    } else if (locked && crc == null && md5 == null) {
      StoreModel.refuse(
          request,
          400,
          "InvalidRequest",
          "Content-MD5 OR x-amz-checksum- HTTP header is required for Put Object requests with"
              + " Object Lock parameters");
    } else if ((crc != null
            && !crc.equals(
                base64.encodeToString(
                    ByteBuffer.allocate(4).putInt((int) actual.getValue()).array())))
        || (md5 != null
            && !md5.equals(
                base64.encodeToString(MessageDigest.getInstance("MD5").digest(bytes))))) {
      StoreModel.refuse(request, 400, "BadDigest", "");
    } else {
      stored.put(path, content);
      parts.put(
          path,
          "<Part><PartNumber>1</PartNumber><Size>"
              + bytes.length
              + "</Size><ChecksumCRC32>"
              + crc
              + "</ChecksumCRC32></Part>");
      request.answer(200, "", "ETag: \"e\"", crc == null ? "X: x" : CRC + ": " + crc);
    }
  }
}
