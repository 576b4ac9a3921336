package dev.rolegate.s3.body;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.ChunkSignatures;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The lines after the last chunk. Clients differ in the blank lines that they put between them. */
final class Trailer {
  private static final int MAX_LINES = 8;

  private final @Nullable ChecksumAlgorithm declared;
  private final @Nullable ChunkSignatures signatures;
  private @Nullable String value;
  private @Nullable String signature;
  private int lines;
  private boolean closed;

  Trailer(@Nullable ChecksumAlgorithm declared, @Nullable ChunkSignatures signatures) {
    this.declared = declared;
    this.signatures = signatures;
  }

  void onLine(String line) {
    if (++lines > MAX_LINES) {
      throw malformed("it has too many lines");
    }
    closed = line.isEmpty();
    if (closed) {
      return;
    }
    int colon = line.indexOf(':');
    String name = line.substring(0, Math.max(colon, 0)).trim().toLowerCase(Locale.ROOT);
    String text = line.substring(colon + 1).trim();
    if (declared != null && value == null && name.equals(declared.header())) {
      value = text;
    } else if (signatures != null && signature == null && name.equals("x-amz-trailer-signature")) {
      signature = text;
    } else {
      throw malformed("it has a line that x-amz-trailer does not declare");
    }
  }

  @Nullable Checksum finish() {
    if (!closed) {
      throw ErrorCode.INCOMPLETE_BODY.because("The body stops before the blank line that ends it.");
    }
    if (declared != null && value == null) {
      throw malformed("it lacks " + declared.header());
    }
    if (signatures != null) {
      String signed = declared == null ? "" : declared.header() + ":" + value + "\n";
      signatures.checkTrailer(signed, requireNonNullElse(signature, ""));
    }
    return declared == null ? null : Checksum.parse(declared, requireNonNull(value));
  }

  private static S3Exception malformed(String cause) {
    return ErrorCode.MALFORMED_TRAILER.because("The trailer is malformed: " + cause + ".");
  }
}
