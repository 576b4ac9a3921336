package dev.rolegate.s3.document;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlParser;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The bodies of the operations that set something on a bucket or an object. */
public final class SettingsDocuments {
  private static final Set<String> PLAIN_RESTORE =
      Set.of("Days", "GlacierJobParameters", "Tier", "Description");

  private SettingsDocuments() {}

  /** Parses and rewrites the document. The store validates its meaning. */
  public static byte[] rewrite(OperationType type, byte[] body) {
    if (type != OperationType.RESTORE_OBJECT) {
      return XmlParser.parse(body).toDocument();
    }
    Element restore = body.length == 0 ? Element.of("RestoreRequest") : XmlParser.parse(body);
    for (Element child : restore.children()) {
      if (!PLAIN_RESTORE.contains(child.name())) {
        // A select or an output location would write to a bucket that nobody authorized.
        throw ErrorCode.NOT_IMPLEMENTED.because(
            "Rolegate does not support " + child.name() + " in a restore.");
      }
    }
    return restore.toDocument();
  }

  /** Accepts a location constraint, which has no effect, and tags. */
  public static void checkNewBucket(byte[] body) {
    tagsOfNewBucket(body);
  }

  /**
   * Checks the body of CreateBucket, and returns its tags, if any, as a PutBucketTagging document.
   */
  public static Optional<Element> tagsOfNewBucket(byte[] body) {
    if (body.length == 0) {
      return Optional.empty();
    }
    Element root = XmlParser.parse(body);
    root.allowOnly(Set.of("LocationConstraint", "Tags"));
    root.all("Tags").forEach(list -> list.allowOnly(Set.of("Tag")));
    List<Element> tags =
        root.all("Tags").stream().flatMap(list -> list.children().stream()).toList();
    Set<String> keys = new HashSet<>();
    for (Element tag : tags) {
      tag.allowOnly(Set.of("Key", "Value"));
      String key = tag.textOf("Key").orElse("");
      if (key.isEmpty()
          || key.length() > 128
          || tag.textOf("Value").orElse("").length() > 256
          || !keys.add(key)
          || keys.size() > 50) {
        throw ErrorCode.INVALID_TAG.because(
            "A bucket takes 50 tags, each with its own key of 1 to 128 characters and a value of up"
                + " to 256.");
      }
    }
    return tags.isEmpty()
        ? Optional.empty()
        : Optional.of(Element.of("Tagging", Element.of("TagSet", tags)));
  }

  /** Accepts ownership controls or a payer only if they are what every bucket has. */
  public static void checkFixed(OperationType type, byte[] body) {
    boolean ownership = type == OperationType.PUT_BUCKET_OWNERSHIP_CONTROLS;
    Element fixed =
        ownership
            ? Element.text("ObjectOwnership", "BucketOwnerEnforced")
            : Element.text("Payer", "BucketOwner");
    List<Element> fields = XmlParser.parse(body).children();
    if (ownership) {
      fields = fields.stream().flatMap(rule -> rule.children().stream()).toList();
    }
    if (!fields.equals(List.of(fixed))) {
      throw ErrorCode.NOT_IMPLEMENTED.because(
          "Rolegate supports no " + fixed.name() + " but " + fixed.text() + ".");
    }
  }

  /** Accepts an ACL only if it says what already holds: the owner has full control. */
  public static void checkAcl(byte[] body, String ownerId) {
    if (body.length == 0) {
      return;
    }
    List<Element> grants =
        XmlParser.parse(body).all("AccessControlList").stream()
            .flatMap(list -> list.children().stream())
            .toList();
    List<Element> grantees = grants.size() == 1 ? grants.get(0).all("Grantee") : List.of();
    if (grantees.size() != 1
        || !grantees.get(0).textOf("ID").orElse("").equals(ownerId)
        || !grants.get(0).textOf("Permission").orElse("").equals("FULL_CONTROL")) {
      throw ErrorCode.ACCESS_CONTROL_LIST_NOT_SUPPORTED.because(
          "The bucket does not allow ACLs: grant access with a permit or a bucket policy rule.");
    }
  }
}
