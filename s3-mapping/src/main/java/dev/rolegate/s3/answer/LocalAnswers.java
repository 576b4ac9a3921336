package dev.rolegate.s3.answer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.s3.xml.Element;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The documents that the gateway writes from its own state. A bucket's owner is its tenant. */
public final class LocalAnswers {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private LocalAnswers() {}

  /** One page of ListBuckets. The continuation token is the last name of the page before. */
  public static byte[] buckets(
      Stream<Bucket> visible, Map<String, String> parameters, Tenant owner, String region) {
    String prefix = parameters.getOrDefault("prefix", "");
    String after = parameters.getOrDefault("continuation-token", "");
    int max =
        Integer.parseInt(
            parameters.getOrDefault("max-buckets", Integer.toString(Integer.MAX_VALUE)));
    List<Bucket> rest =
        visible
            .filter(bucket -> parameters.getOrDefault("bucket-region", region).equals(region))
            .filter(
                bucket -> bucket.name().startsWith(prefix) && bucket.name().compareTo(after) > 0)
            .sorted(Comparator.comparing(Bucket::name))
            .toList();
    List<Element> fields = new ArrayList<>(List.of(account("Owner", owner)));
    fields.add(
        Element.of(
            "Buckets", rest.stream().limit(max).map(bucket -> bucket(bucket, region)).toList()));
    if (rest.size() > max) {
      fields.add(Element.text("ContinuationToken", rest.get(max - 1).name()));
    }
    if (!prefix.isEmpty()) {
      fields.add(Element.text("Prefix", prefix));
    }
    return Element.of("ListAllMyBucketsResult", fields).toDocument();
  }

  public static Element copied(boolean part, String etag, Instant now) {
    return Element.of(
        part ? "CopyPartResult" : "CopyObjectResult",
        Element.text("LastModified", TIME.format(now)),
        Element.text("ETag", etag));
  }

  public static byte[] postedObject(String location, String bucket, String key, String etag) {
    return (Element.DECLARATION
            + Element.of(
                    "PostResponse",
                    Element.text("Location", location),
                    Element.text("Bucket", bucket),
                    Element.text("Key", key),
                    Element.text("ETag", etag))
                .toMarkup())
        .getBytes(UTF_8);
  }

  public static byte[] location(String region) {
    return Element.text("LocationConstraint", region.equals("us-east-1") ? "" : region)
        .toDocument();
  }

  public static byte[] privateAcl(Tenant owner) {
    Element grant =
        Element.of("Grant", account("Grantee", owner), Element.text("Permission", "FULL_CONTROL"));
    Element policy =
        Element.of(
            "AccessControlPolicy", account("Owner", owner), Element.of("AccessControlList", grant));
    String typed =
        "<Grantee xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\""
            + " xsi:type=\"CanonicalUser\">";
    return new String(policy.toDocument(), UTF_8).replace("<Grantee>", typed).getBytes(UTF_8);
  }

  public static byte[] ownershipControls() {
    return Element.of(
            "OwnershipControls",
            Element.of("Rule", Element.text("ObjectOwnership", "BucketOwnerEnforced")))
        .toDocument();
  }

  public static byte[] requestPayment() {
    return Element.of("RequestPaymentConfiguration", Element.text("Payer", "BucketOwner"))
        .toDocument();
  }

  public static byte[] policyStatus(Bucket bucket) {
    boolean open = !bucket.policy().anonymousRules().isEmpty();
    return Element.of("PolicyStatus", Element.text("IsPublic", Boolean.toString(open)))
        .toDocument();
  }

  static Element account(String name, Tenant tenant) {
    return Element.of(
        name, Element.text("ID", tenant.id().value()), Element.text("DisplayName", tenant.name()));
  }

  private static Element bucket(Bucket bucket, String region) {
    return Element.of(
        "Bucket",
        Element.text("Name", bucket.name()),
        Element.text("CreationDate", TIME.format(bucket.createdAt())),
        Element.text("BucketRegion", region));
  }
}
