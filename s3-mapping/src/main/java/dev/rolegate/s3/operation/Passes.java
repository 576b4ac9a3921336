package dev.rolegate.s3.operation;

import java.util.stream.Stream;

/**
 * Groups of headers and parameters that an operation may carry to the store. Nothing else passes.
 */
enum Passes {
  CONDITIONS("if-match if-none-match if-modified-since if-unmodified-since", ""),
  DELETE_CONDITIONS(
      "x-amz-if-match-size x-amz-if-match-last-modified-time x-amz-if-match-initiated-time", ""),
  READ(
      "range if-range accept-encoding x-amz-checksum-mode",
      "partNumber response-cache-control response-content-disposition response-content-encoding"
          + " response-content-language response-content-type response-expires"),
  VERSION("", "versionId"),
  /** This group also includes the {@code x-amz-meta-*} headers. */
  METADATA(
      "cache-control content-disposition content-encoding content-language content-type expires"
          + " x-amz-storage-class x-amz-tagging x-amz-website-redirect-location"
          + " x-amz-server-side-encryption x-amz-server-side-encryption-aws-kms-key-id"
          + " x-amz-server-side-encryption-bucket-key-enabled x-amz-server-side-encryption-context",
      ""),
  LOCK(
      "x-amz-object-lock-mode x-amz-object-lock-retain-until-date x-amz-object-lock-legal-hold",
      ""),
  BYPASS("x-amz-bypass-governance-retention", ""),
  CUSTOMER_KEY(
      "x-amz-server-side-encryption-customer-algorithm x-amz-server-side-encryption-customer-key"
          + " x-amz-server-side-encryption-customer-key-md5",
      ""),
  SOURCE(
      "x-amz-copy-source-if-match x-amz-copy-source-if-none-match"
          + " x-amz-copy-source-if-modified-since x-amz-copy-source-if-unmodified-since"
          + " x-amz-copy-source-server-side-encryption-customer-algorithm"
          + " x-amz-copy-source-server-side-encryption-customer-key"
          + " x-amz-copy-source-server-side-encryption-customer-key-md5",
      ""),
  SOURCE_RANGE("x-amz-copy-source-range", ""),
  DIRECTIVES("x-amz-metadata-directive x-amz-tagging-directive", ""),
  CHECKSUM_CHOICE("x-amz-checksum-algorithm x-amz-checksum-type", ""),
  OBJECT_CHECKSUM(
      "x-amz-checksum-type x-amz-checksum-crc32 x-amz-checksum-crc32c x-amz-checksum-crc64nvme"
          + " x-amz-checksum-sha1 x-amz-checksum-sha256 x-amz-mp-object-size",
      ""),
  ATTRIBUTES("x-amz-object-attributes x-amz-max-parts x-amz-part-number-marker", ""),
  PART("", "partNumber"),
  PART_PAGE("", "max-parts part-number-marker encoding-type"),
  LISTING("", "prefix delimiter encoding-type"),
  PAGE_V1("", "marker max-keys"),
  PAGE_V2("", "continuation-token start-after fetch-owner max-keys"),
  VERSION_PAGE("", "key-marker version-id-marker max-keys"),
  UPLOAD_PAGE("", "key-marker upload-id-marker max-uploads"),
  BUCKET_PAGE("", "prefix continuation-token max-buckets bucket-region"),
  NEW_BUCKET("x-amz-bucket-object-lock-enabled", ""),
  LIFECYCLE("x-amz-transition-default-minimum-object-size", "");

  private final String headers;
  private final String parameters;

  Passes(String headers, String parameters) {
    this.headers = headers;
    this.parameters = parameters;
  }

  Stream<String> headers() {
    return words(headers);
  }

  Stream<String> parameters() {
    return words(parameters);
  }

  private static Stream<String> words(String text) {
    return text.isEmpty() ? Stream.empty() : Stream.of(text.split(" ", -1));
  }
}
