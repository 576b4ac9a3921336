package dev.rolegate.s3.answer;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlParser;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What S3 answers about a feature that a bucket does not use. */
public final class UnusedFeatures {
  private UnusedFeatures() {}

  /**
   * The answer to a read of tags, versioning, lifecycle, encryption or locks.
   *
   * @throws S3Exception where that answer is an error
   */
  public static byte[] answerTo(Operation read) {
    return switch (read.type()) {
      case GET_OBJECT_TAGGING -> Element.of("Tagging", Element.of("TagSet")).toDocument();
      case GET_BUCKET_VERSIONING -> Element.of("VersioningConfiguration").toDocument();
      case GET_BUCKET_TAGGING -> throw notFound(read, "NoSuchTagSet", "The TagSet does not exist");
      case GET_BUCKET_LIFECYCLE_CONFIGURATION ->
          throw notFound(
              read, "NoSuchLifecycleConfiguration", "The lifecycle configuration does not exist");
      case GET_BUCKET_ENCRYPTION ->
          throw notFound(
              read,
              "ServerSideEncryptionConfigurationNotFoundError",
              "The server side encryption configuration was not found");
      case GET_OBJECT_LOCK_CONFIGURATION ->
          throw notFound(
              read,
              "ObjectLockConfigurationNotFoundError",
              "Object Lock configuration does not exist for this bucket");
      case GET_OBJECT_RETENTION, GET_OBJECT_LEGAL_HOLD ->
          throw ErrorCode.INVALID_REQUEST.because("Bucket is missing Object Lock Configuration");
      default -> throw new IllegalArgumentException(read + " reads no setting");
    };
  }

  /** Whether the write only asks to turn its feature off. */
  public static boolean isAskedFor(OperationType write, byte[] body) {
    if (write.method().equals("DELETE")) {
      return true;
    }
    Element root = XmlParser.parse(body);
    return switch (write) {
      case PUT_OBJECT_TAGGING, PUT_BUCKET_TAGGING -> hasOnly(root, "Tagging", "TagSet=");
      case PUT_OBJECT_LEGAL_HOLD ->
          !root.children().isEmpty() && hasOnly(root, ".*LegalHold", "Status=OFF");
      case PUT_OBJECT_RETENTION -> hasOnly(root, ".*Retention");
      case PUT_BUCKET_VERSIONING ->
          hasOnly(root, "VersioningConfiguration", "Status=Suspended", "MfaDelete=Disabled");
      case PUT_BUCKET_LIFECYCLE_CONFIGURATION -> hasOnly(root, ".*LifecycleConfiguration");
      case PUT_BUCKET_ENCRYPTION -> hasOnly(root, "ServerSideEncryptionConfiguration");
      case PUT_OBJECT_LOCK_CONFIGURATION -> hasOnly(root, "ObjectLockConfiguration");
      default -> false;
    };
  }

  /**
   * The answer to GetObjectAttributes, from the headers of a HEAD, which tell nothing of parts.
   *
   * @param asked the value of {@code x-amz-object-attributes}
   */
  public static byte[] attributes(String asked, Headers head) {
    Set<String> names =
        Stream.of(asked.split(",", -1)).map(String::trim).collect(Collectors.toSet());
    if (!Set.of("ETag", "Checksum", "ObjectParts", "StorageClass", "ObjectSize")
        .containsAll(names)) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "x-amz-object-attributes must list some of ETag, Checksum, ObjectParts, StorageClass and"
              + " ObjectSize.");
    }
    List<Element> checksums = new ArrayList<>();
    for (ChecksumAlgorithm algorithm : ChecksumAlgorithm.values()) {
      String value = head.get(algorithm.header());
      if (value != null) {
        checksums.add(Element.text(algorithm.element(), value));
      }
    }
    return Element.of(
            "GetObjectAttributesResponse",
            Stream.of(
                    Element.text(
                        "ETag", requireNonNullElse(head.get("etag"), "").replace("\"", "")),
                    Element.of("Checksum", checksums),
                    Element.text(
                        "StorageClass",
                        requireNonNullElse(head.get("x-amz-storage-class"), "STANDARD")),
                    Element.text("ObjectSize", requireNonNullElse(head.get("content-length"), "")))
                .filter(field -> names.contains(field.name()))
                .filter(field -> !field.text().isEmpty() || !field.children().isEmpty())
                .toList())
        .toDocument();
  }

  /** Whether the root has such a name, and each child is one of these {@code NAME=TEXT}. */
  private static boolean hasOnly(Element root, String name, String... fields) {
    return root.name().matches(name)
        && root.text().isBlank()
        && root.children().stream()
            .allMatch(
                child ->
                    child.children().isEmpty()
                        && List.of(fields).contains(child.name() + "=" + child.text().trim()));
  }

  private static S3Exception notFound(Operation read, String code, String message) {
    return new S3Exception(404, code, message, Map.of("BucketName", read.bucket()));
  }
}
