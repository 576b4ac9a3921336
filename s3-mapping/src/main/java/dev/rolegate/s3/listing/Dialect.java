package dev.rolegate.s3.listing;

import dev.rolegate.s3.operation.OperationType;

/**
 * The names that each of the four listings uses for paging. A name is empty if that listing lacks
 * it.
 */
enum Dialect {
  V1("ListBucketResult", "max-keys", "marker", "", "Marker", ""),
  V2("ListBucketResult", "max-keys", "start-after", "", "StartAfter", ""),
  VERSIONS(
      "ListVersionsResult",
      "max-keys",
      "key-marker",
      "version-id-marker",
      "KeyMarker",
      "VersionId"),
  UPLOADS(
      "ListMultipartUploadsResult",
      "max-uploads",
      "key-marker",
      "upload-id-marker",
      "KeyMarker",
      "UploadId");

  static final String TOKEN_PARAMETER = "continuation-token";

  final String root;
  final String maxParameter;
  final String markerParameter;
  final String idParameter;
  final String markerElement;
  final String idElement;

  Dialect(
      String root,
      String maxParameter,
      String markerParameter,
      String idParameter,
      String markerElement,
      String idElement) {
    this.root = root;
    this.maxParameter = maxParameter;
    this.markerParameter = markerParameter;
    this.idParameter = idParameter;
    this.markerElement = markerElement;
    this.idElement = idElement;
  }

  static Dialect of(OperationType type) {
    return switch (type) {
      case LIST_OBJECTS -> V1;
      case LIST_OBJECTS_V2 -> V2;
      case LIST_OBJECT_VERSIONS -> VERSIONS;
      case LIST_MULTIPART_UPLOADS -> UPLOADS;
      default -> throw new IllegalArgumentException(type + " is no listing");
    };
  }

  /** Whether a key can appear more than once. */
  boolean hasIds() {
    return !idElement.isEmpty();
  }
}
