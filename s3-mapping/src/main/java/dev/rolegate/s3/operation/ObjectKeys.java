package dev.rolegate.s3.operation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;

/** Validates keys and prefixes, wherever they appear in a request. */
public final class ObjectKeys {
  private static final int MAX_BYTES = 1024;

  private ObjectKeys() {}

  /** Refuses a NUL, too many bytes, and dot segments, which some stores resolve out of a prefix. */
  public static String checked(String key) {
    if (key.length() > MAX_BYTES / 3 && key.getBytes(UTF_8).length > MAX_BYTES) {
      throw ErrorCode.KEY_TOO_LONG.because("A key can have at most " + MAX_BYTES + " bytes.");
    }
    int start = 0;
    for (int i = 0; i <= key.length(); i++) {
      char c = i < key.length() ? key.charAt(i) : '/';
      if (c == '\0') {
        throw ErrorCode.INVALID_ARGUMENT.because("A key or prefix cannot hold a NUL.");
      }
      if (c == '/' || c == '\\') {
        if (i > start && i - start <= 2 && key.charAt(start) == '.' && key.charAt(i - 1) == '.') {
          throw ErrorCode.INVALID_ARGUMENT.because(
              "A key or prefix cannot have a . or .. segment.");
        }
        start = i + 1;
      }
    }
    return key;
  }

  /**
   * Version ids become parts of file and object names in stores, so only plain characters are
   * allowed.
   */
  public static String checkedVersion(String versionId) {
    if (!versionId.matches("[A-Za-z0-9._+/=:~-]{1,1024}")) {
      throw ErrorCode.INVALID_ARGUMENT.because("Invalid version id specified");
    }
    return checked(versionId);
  }
}
