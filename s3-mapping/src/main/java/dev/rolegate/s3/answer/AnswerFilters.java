package dev.rolegate.s3.answer;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlFilter;
import dev.rolegate.s3.xml.XmlText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Creates the filter for the store's successful response to one operation.
 *
 * @param location the operation's object, as the client would address it
 * @param errors rewrites the markup inside an {@code Error}, which can follow a 200
 */
public record AnswerFilters(
    Operation operation,
    Bucket bucket,
    Tenant owner,
    UploadIds uploadIds,
    String location,
    String requestId,
    Function<String, S3Exception> errors) {

  /** Whether the operation's answer is filtered. Any other passes byte for byte. */
  public static boolean isNeeded(OperationType type) {
    return type.isListing()
        || type.isCopy()
        || type == OperationType.CREATE_MULTIPART_UPLOAD
        || type == OperationType.COMPLETE_MULTIPART_UPLOAD
        || type == OperationType.LIST_PARTS
        || type == OperationType.GET_BUCKET_ENCRYPTION
        || type == OperationType.DELETE_OBJECTS;
  }

  /** Whether the store must be asked for plain names, which the filter then encodes if need be. */
  public static boolean encodesNamesItself(OperationType type) {
    return type == OperationType.LIST_MULTIPART_UPLOADS || type == OperationType.LIST_PARTS;
  }

  /**
   * Makes the filter.
   *
   * @param additions elements to put last in the answer
   */
  public XmlFilter filter(List<Element> additions) {
    return filter(additions, Map.of());
  }

  /** Makes the filter, with further rewrites by element name. */
  public XmlFilter filter(List<Element> additions, Map<String, UnaryOperator<String>> further) {
    Map<String, UnaryOperator<String>> rewrites = new HashMap<>(further);
    List<Element> added = new ArrayList<>(additions);
    NextMarker marker =
        new NextMarker(
            operation.type() == OperationType.LIST_OBJECTS ? "NextMarker" : "NextKeyMarker");
    switch (operation.type()) {
      case LIST_OBJECTS_V2 -> rewrites.putAll(accounts());
      case LIST_OBJECTS, LIST_OBJECT_VERSIONS -> {
        rewrites.putAll(accounts());
        rewrites.putAll(encodesNames() ? marker.rewrites() : Map.of());
      }
      case GET_BUCKET_ENCRYPTION ->
          rewrites.put(
              "KMSMasterKeyID",
              inside ->
                  markup(
                      "KMSMasterKeyID", uploadIds.kmsArns().forClient(XmlText.unescape(inside))));
      case CREATE_MULTIPART_UPLOAD, LIST_PARTS -> {
        rewrites.putAll(upload(operation.key()));
        rewrites.put("Key", inside -> ownKey());
      }
      case LIST_MULTIPART_UPLOADS -> rewrites.putAll(uploads());
      case COMPLETE_MULTIPART_UPLOAD -> {
        rewrites.put("Location", inside -> markup("Location", location));
        rewrites.put("Key", inside -> ownKey());
      }
      default -> {}
    }
    String partMarker = operation.parameters().getOrDefault("part-number-marker", "");
    if (partMarker.matches("[0-9]{1,9}")) {
      rewrites.put("Part", inside -> partAfter(Integer.parseInt(partMarker), inside));
    }
    if (encodesNames() && encodesNamesItself(operation.type())) {
      added.add(Element.text("EncodingType", "url"));
    } else if (encodesNames()) {
      new EchoedNames(operation).addTo(rewrites);
    }
    if (!bucket.location().name().equals(bucket.name())) {
      List.of("Name", "Bucket")
          .forEach(element -> rewrites.put(element, inside -> markup(element, bucket.name())));
    }
    rewrites.putIfAbsent(
        "Error", inside -> ErrorDocument.element(errors.apply(inside), requestId).toMarkup());
    return new XmlFilter(
        rewrites,
        () ->
            marker.markup() + added.stream().map(Element::toMarkup).collect(Collectors.joining()));
  }

  private Map<String, UnaryOperator<String>> accounts() {
    String asOwner = LocalAnswers.account("Owner", owner).toMarkup();
    String asInitiator = LocalAnswers.account("Initiator", owner).toMarkup();
    return Map.of("Owner", inside -> asOwner, "Initiator", inside -> asInitiator);
  }

  private Map<String, UnaryOperator<String>> upload(String key) {
    Map<String, UnaryOperator<String>> rewrites = new HashMap<>(accounts());
    rewrites.put("UploadId", inside -> markup("UploadId", clientId(key, inside)));
    return rewrites;
  }

  /**
   * Rewrites a listing of uploads. The store is asked for unencoded names, because upload ids are
   * bound to them, and they are encoded here.
   */
  private Map<String, UnaryOperator<String>> uploads() {
    Map<String, UnaryOperator<String>> rewrites = new HashMap<>();
    for (String element : List.of("Prefix", "Delimiter", "KeyMarker")) {
      rewrites.put(element, inside -> name(element, inside));
    }
    StringBuilder nextKey = new StringBuilder();
    rewrites.put(
        "NextKeyMarker",
        inside -> {
          nextKey.append(XmlText.unescape(inside));
          return name("NextKeyMarker", inside);
        });
    rewrites.put(
        "NextUploadIdMarker",
        inside ->
            markup(
                "NextUploadIdMarker",
                inside.isEmpty() ? "" : clientId(nextKey.toString(), inside)));
    rewrites.put(
        "UploadIdMarker",
        inside ->
            markup("UploadIdMarker", operation.parameters().getOrDefault("upload-id-marker", "")));
    rewrites.put(
        "Upload",
        inside -> {
          Map<String, UnaryOperator<String>> fields =
              upload(XmlText.first(inside, "Key").orElse(""));
          fields.put("Key", key -> name("Key", key));
          return "<Upload>" + XmlFilter.apply(fields, inside) + "</Upload>";
        });
    return rewrites;
  }

  /**
   * Drops the parts up to the marker. The embedded store ignores the marker, and lists every part.
   */
  private static String partAfter(int marker, String inside) {
    String number = XmlText.first(inside, "PartNumber").orElse("");
    return number.matches("[0-9]{1,9}") && Integer.parseInt(number) <= marker
        ? ""
        : "<Part>" + inside + "</Part>";
  }

  /** The request's own key, escaped so that the client's XML parser can read it. */
  private String ownKey() {
    return markup(
        "Key", encodesNames() ? PercentCoding.encodePath(operation.key()) : operation.key());
  }

  private boolean encodesNames() {
    return "url".equals(operation.parameters().get("encoding-type"));
  }

  private String name(String element, String inside) {
    String content = encodesNames() ? PercentCoding.encodePath(XmlText.unescape(inside)) : inside;
    return "<" + element + ">" + content + "</" + element + ">";
  }

  private String clientId(String key, String inside) {
    return uploadIds.forClient(bucket.id(), key, XmlText.unescape(inside));
  }

  private static String markup(String name, String text) {
    return Element.text(name, text).toMarkup();
  }
}
