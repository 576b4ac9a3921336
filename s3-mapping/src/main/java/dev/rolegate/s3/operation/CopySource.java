package dev.rolegate.s3.operation;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The object that a copy reads. */
public record CopySource(String bucket, String key, @Nullable String versionId) {
  public static final String HEADER = "x-amz-copy-source";

  static CopySource parse(String header) {
    int mark = header.indexOf('?');
    String path = PercentCoding.decode(mark < 0 ? header : header.substring(0, mark));
    Map<String, String> query = mark < 0 ? Map.of() : Query.parse(header.substring(mark + 1));
    int start = path.startsWith("/") ? 1 : 0;
    int slash = path.indexOf('/', start);
    String versionId = query.get("versionId");
    if (slash <= start
        || slash == path.length() - 1
        || (mark >= 0 && (versionId == null || query.size() > 1))) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "The copy source must be BUCKET/KEY, percent-encoded, with ?versionId=ID at most.");
    }
    return new CopySource(
        ObjectKeys.checked(path.substring(start, slash)),
        ObjectKeys.checked(path.substring(slash + 1)),
        versionId == null ? null : ObjectKeys.checkedVersion(versionId));
  }

  /** The header for the store, written afresh. */
  public String toHeader() {
    String path = PercentCoding.encodePath("/" + bucket + "/" + key);
    return versionId == null ? path : path + "?versionId=" + PercentCoding.encode(versionId);
  }
}
