package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Base64;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Recognizes MinIO's upload ids. Asked for a bucket's uploads without a prefix, MinIO of January
 * 2025 lists those of all its buckets, so each must be confirmed by a listing of its own key. The
 * id identifies MinIO even behind a proxy that replaces the {@code Server} header.
 */
public final class MinioUploadIds {
  /** The deployment's id, a dot and the upload's own id. */
  private static final Pattern DECODED = Pattern.compile("[0-9a-f-]{36}\\.[0-9a-f-]{36}.*");

  private MinioUploadIds() {}

  public static boolean matches(@Nullable String uploadId) {
    try {
      return uploadId != null
          && DECODED
              .matcher(new String(Base64.getUrlDecoder().decode(uploadId), US_ASCII))
              .matches();
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }
}
