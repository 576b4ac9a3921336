package dev.rolegate.s3.operation;

import static dev.rolegate.authz.role.Permission.STORAGE_BUCKETS_CREATE;
import static dev.rolegate.authz.role.Permission.STORAGE_BUCKETS_DELETE;
import static dev.rolegate.authz.role.Permission.STORAGE_BUCKETS_VIEW;
import static dev.rolegate.authz.role.Permission.STORAGE_BUCKET_SETTINGS_MODIFY;
import static dev.rolegate.authz.role.Permission.STORAGE_BUCKET_SETTINGS_VIEW;
import static dev.rolegate.authz.role.Permission.STORAGE_MULTIPART_CREATE;
import static dev.rolegate.authz.role.Permission.STORAGE_MULTIPART_LIST_PARTS;
import static dev.rolegate.authz.role.Permission.STORAGE_MULTIPART_LIST_UPLOADS;
import static dev.rolegate.authz.role.Permission.STORAGE_OBJECTS_DELETE;
import static dev.rolegate.authz.role.Permission.STORAGE_OBJECTS_DOWNLOAD;
import static dev.rolegate.authz.role.Permission.STORAGE_OBJECTS_LIST;
import static dev.rolegate.authz.role.Permission.STORAGE_OBJECTS_RESTORE;
import static dev.rolegate.authz.role.Permission.STORAGE_OBJECTS_UPLOAD;
import static dev.rolegate.s3.operation.BodyKind.DATA;
import static dev.rolegate.s3.operation.BodyKind.DOCUMENT;
import static dev.rolegate.s3.operation.BodyKind.NONE;
import static dev.rolegate.s3.operation.Passes.ATTRIBUTES;
import static dev.rolegate.s3.operation.Passes.BUCKET_PAGE;
import static dev.rolegate.s3.operation.Passes.BYPASS;
import static dev.rolegate.s3.operation.Passes.CHECKSUM_CHOICE;
import static dev.rolegate.s3.operation.Passes.CONDITIONS;
import static dev.rolegate.s3.operation.Passes.CUSTOMER_KEY;
import static dev.rolegate.s3.operation.Passes.DELETE_CONDITIONS;
import static dev.rolegate.s3.operation.Passes.DIRECTIVES;
import static dev.rolegate.s3.operation.Passes.LIFECYCLE;
import static dev.rolegate.s3.operation.Passes.LISTING;
import static dev.rolegate.s3.operation.Passes.LOCK;
import static dev.rolegate.s3.operation.Passes.METADATA;
import static dev.rolegate.s3.operation.Passes.NEW_BUCKET;
import static dev.rolegate.s3.operation.Passes.OBJECT_CHECKSUM;
import static dev.rolegate.s3.operation.Passes.PAGE_V1;
import static dev.rolegate.s3.operation.Passes.PAGE_V2;
import static dev.rolegate.s3.operation.Passes.PART;
import static dev.rolegate.s3.operation.Passes.PART_PAGE;
import static dev.rolegate.s3.operation.Passes.READ;
import static dev.rolegate.s3.operation.Passes.SOURCE;
import static dev.rolegate.s3.operation.Passes.SOURCE_RANGE;
import static dev.rolegate.s3.operation.Passes.UPLOAD_PAGE;
import static dev.rolegate.s3.operation.Passes.VERSION;
import static dev.rolegate.s3.operation.Passes.VERSION_PAGE;

import dev.rolegate.authz.role.Permission;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operation table: the route of each supported operation, the permission that it needs first,
 * its body, and what it may carry to the store. A request that matches no row is refused.
 *
 * <p>A route is a method, {@code /}, {@code /b} or {@code /b/k}, a subresource, and {@code copy} if
 * there is a copy source.
 */
@SuppressWarnings("ImmutableEnumChecker") // The sets are unmodifiable.
public enum OperationType {
  GET_OBJECT("GET /b/k", STORAGE_OBJECTS_DOWNLOAD, NONE, READ, VERSION, CONDITIONS, CUSTOMER_KEY),
  HEAD_OBJECT("HEAD /b/k", STORAGE_OBJECTS_DOWNLOAD, NONE, READ, VERSION, CONDITIONS, CUSTOMER_KEY),
  GET_OBJECT_ATTRIBUTES(
      "GET /b/k?attributes",
      STORAGE_OBJECTS_DOWNLOAD,
      NONE,
      VERSION,
      ATTRIBUTES,
      CONDITIONS,
      CUSTOMER_KEY),
  GET_OBJECT_TAGGING("GET /b/k?tagging", STORAGE_OBJECTS_DOWNLOAD, NONE, VERSION),
  GET_OBJECT_RETENTION("GET /b/k?retention", STORAGE_OBJECTS_DOWNLOAD, NONE, VERSION),
  GET_OBJECT_LEGAL_HOLD("GET /b/k?legal-hold", STORAGE_OBJECTS_DOWNLOAD, NONE, VERSION),
  GET_OBJECT_ACL("GET /b/k?acl", STORAGE_OBJECTS_DOWNLOAD, NONE, VERSION),
  PUT_OBJECT("PUT /b/k", STORAGE_OBJECTS_UPLOAD, DATA, METADATA, LOCK, CONDITIONS, CUSTOMER_KEY),
  COPY_OBJECT(
      "PUT /b/k copy",
      STORAGE_OBJECTS_UPLOAD,
      NONE,
      METADATA,
      LOCK,
      CONDITIONS,
      CUSTOMER_KEY,
      SOURCE,
      DIRECTIVES,
      CHECKSUM_CHOICE),
  PUT_OBJECT_TAGGING("PUT /b/k?tagging", STORAGE_OBJECTS_UPLOAD, DOCUMENT, VERSION),
  PUT_OBJECT_RETENTION("PUT /b/k?retention", STORAGE_OBJECTS_UPLOAD, DOCUMENT, VERSION, BYPASS),
  PUT_OBJECT_LEGAL_HOLD("PUT /b/k?legal-hold", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT, VERSION),
  PUT_OBJECT_ACL("PUT /b/k?acl", STORAGE_OBJECTS_UPLOAD, DOCUMENT, VERSION),
  DELETE_OBJECT(
      "DELETE /b/k", STORAGE_OBJECTS_DELETE, NONE, VERSION, BYPASS, CONDITIONS, DELETE_CONDITIONS),
  DELETE_OBJECTS("POST /b?delete", STORAGE_OBJECTS_DELETE, DOCUMENT, BYPASS),
  DELETE_OBJECT_TAGGING("DELETE /b/k?tagging", STORAGE_OBJECTS_DELETE, NONE, VERSION),
  RESTORE_OBJECT("POST /b/k?restore", STORAGE_OBJECTS_RESTORE, DOCUMENT, VERSION),
  LIST_OBJECTS("GET /b", STORAGE_OBJECTS_LIST, NONE, LISTING, PAGE_V1),
  LIST_OBJECTS_V2("GET /b?list-type", STORAGE_OBJECTS_LIST, NONE, LISTING, PAGE_V2),
  LIST_OBJECT_VERSIONS("GET /b?versions", STORAGE_OBJECTS_LIST, NONE, LISTING, VERSION_PAGE),
  CREATE_MULTIPART_UPLOAD(
      "POST /b/k?uploads",
      STORAGE_MULTIPART_CREATE,
      NONE,
      METADATA,
      LOCK,
      CONDITIONS,
      CUSTOMER_KEY,
      CHECKSUM_CHOICE),
  UPLOAD_PART("PUT /b/k?uploadId", STORAGE_MULTIPART_CREATE, DATA, PART, CUSTOMER_KEY),
  UPLOAD_PART_COPY(
      "PUT /b/k?uploadId copy",
      STORAGE_MULTIPART_CREATE,
      NONE,
      PART,
      CUSTOMER_KEY,
      SOURCE,
      SOURCE_RANGE),
  COMPLETE_MULTIPART_UPLOAD(
      "POST /b/k?uploadId",
      STORAGE_MULTIPART_CREATE,
      DOCUMENT,
      CONDITIONS,
      CUSTOMER_KEY,
      OBJECT_CHECKSUM),
  ABORT_MULTIPART_UPLOAD("DELETE /b/k?uploadId", STORAGE_MULTIPART_CREATE, NONE, DELETE_CONDITIONS),
  LIST_PARTS("GET /b/k?uploadId", STORAGE_MULTIPART_LIST_PARTS, NONE, PART_PAGE, CUSTOMER_KEY),
  LIST_MULTIPART_UPLOADS(
      "GET /b?uploads", STORAGE_MULTIPART_LIST_UPLOADS, NONE, LISTING, UPLOAD_PAGE),
  LIST_BUCKETS("GET /", null, NONE, BUCKET_PAGE),
  HEAD_BUCKET("HEAD /b", STORAGE_BUCKETS_VIEW, NONE),
  GET_BUCKET_LOCATION("GET /b?location", STORAGE_BUCKETS_VIEW, NONE),
  CREATE_BUCKET("PUT /b", STORAGE_BUCKETS_CREATE, DOCUMENT, NEW_BUCKET),
  DELETE_BUCKET("DELETE /b", STORAGE_BUCKETS_DELETE, NONE),
  GET_BUCKET_VERSIONING("GET /b?versioning", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_LIFECYCLE_CONFIGURATION("GET /b?lifecycle", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_TAGGING("GET /b?tagging", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_ENCRYPTION("GET /b?encryption", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_OBJECT_LOCK_CONFIGURATION("GET /b?object-lock", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_CORS("GET /b?cors", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_ACL("GET /b?acl", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_OWNERSHIP_CONTROLS("GET /b?ownershipControls", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_REQUEST_PAYMENT("GET /b?requestPayment", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  GET_BUCKET_POLICY_STATUS("GET /b?policyStatus", STORAGE_BUCKET_SETTINGS_VIEW, NONE),
  PUT_BUCKET_VERSIONING("PUT /b?versioning", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT),
  PUT_BUCKET_LIFECYCLE_CONFIGURATION(
      "PUT /b?lifecycle", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT, LIFECYCLE),
  DELETE_BUCKET_LIFECYCLE("DELETE /b?lifecycle", STORAGE_BUCKET_SETTINGS_MODIFY, NONE),
  PUT_BUCKET_TAGGING("PUT /b?tagging", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT),
  DELETE_BUCKET_TAGGING("DELETE /b?tagging", STORAGE_BUCKET_SETTINGS_MODIFY, NONE),
  PUT_BUCKET_ENCRYPTION("PUT /b?encryption", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT),
  DELETE_BUCKET_ENCRYPTION("DELETE /b?encryption", STORAGE_BUCKET_SETTINGS_MODIFY, NONE),
  PUT_OBJECT_LOCK_CONFIGURATION("PUT /b?object-lock", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT),
  PUT_BUCKET_CORS("PUT /b?cors", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT),
  DELETE_BUCKET_CORS("DELETE /b?cors", STORAGE_BUCKET_SETTINGS_MODIFY, NONE),
  PUT_BUCKET_ACL("PUT /b?acl", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT),
  PUT_BUCKET_OWNERSHIP_CONTROLS(
      "PUT /b?ownershipControls", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT),
  PUT_BUCKET_REQUEST_PAYMENT("PUT /b?requestPayment", STORAGE_BUCKET_SETTINGS_MODIFY, DOCUMENT);

  private final String route;
  private final @Nullable Permission permission;
  private final BodyKind body;
  private final Set<String> headers;
  private final Set<String> parameters;
  private final boolean takesMetadata;
  private final String s3Name;
  private final String method;
  private final String subresource;
  private final boolean listing;

  OperationType(String route, @Nullable Permission permission, BodyKind body, Passes... passes) {
    this.route = route;
    this.method = route.substring(0, route.indexOf(' '));
    this.subresource =
        route.contains("?") ? route.substring(route.indexOf('?') + 1).replace(" copy", "") : "";
    this.permission = permission;
    this.body = body;
    this.headers =
        Stream.of(passes).flatMap(Passes::headers).collect(Collectors.toUnmodifiableSet());
    this.parameters =
        Stream.of(passes).flatMap(Passes::parameters).collect(Collectors.toUnmodifiableSet());
    this.listing = parameters.contains("delimiter");
    this.takesMetadata = List.of(passes).contains(METADATA);
    this.s3Name =
        Stream.of(name().split("_", -1))
            .map(word -> word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT))
            .collect(Collectors.joining());
  }

  /** Its name in S3's reference, such as {@code ListObjectsV2}. */
  public String s3Name() {
    return s3Name;
  }

  public String method() {
    return method;
  }

  /** Null where a valid key is enough. {@link Need#of} gives all that an operation needs. */
  public @Nullable Permission permission() {
    return permission;
  }

  public BodyKind body() {
    return body;
  }

  /** The parameter that tells it from other operations on its path, or the empty string. */
  public String subresource() {
    return subresource;
  }

  public boolean isOnObject() {
    return route.contains("/b/k");
  }

  public boolean isCopy() {
    return route.endsWith(" copy");
  }

  public boolean isListing() {
    return listing;
  }

  String route() {
    return route;
  }

  boolean passesHeader(String name) {
    return headers.contains(name) || (takesMetadata && name.startsWith("x-amz-meta-"));
  }

  boolean passesParameter(String name) {
    return parameters.contains(name);
  }
}
