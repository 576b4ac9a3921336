package dev.rolegate.s3.document;

import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.ObjectKeys;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlParser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The body of DeleteObjects. */
public record DeleteList(List<Entry> entries, boolean quiet) {
  private static final int MAX_ENTRIES = 1000;
  private static final Set<String> FIELDS =
      Set.of("Key", "VersionId", "ETag", "LastModifiedTime", "Size");
  private static final Map<String, String> CONDITIONS =
      Map.of(
          "ETag",
          Conditions.IF_MATCH,
          "LastModifiedTime",
          Conditions.IF_TIME,
          "Size",
          Conditions.IF_SIZE);

  /** One object to delete, with its conditions in {@code element}. */
  public record Entry(String key, @Nullable String versionId, Element element) {
    /** Its conditions, as the headers of a DeleteObject would state them. */
    public Conditions conditions() {
      Map<String, String> headers = new HashMap<>();
      CONDITIONS.forEach(
          (field, header) ->
              element.textOf(field).ifPresent(value -> headers.put(header, value.strip())));
      if (headers.values().stream().anyMatch(value -> !value.matches("[ -~]*"))) {
        throw ErrorCode.MALFORMED_XML.because("A condition must be printable ASCII.");
      }
      return new Conditions(headers);
    }

    /**
     * The entry of the result that reports this object as deleted, with the delete marker that this
     * made or removed.
     */
    public Element success(@Nullable String markerId) {
      List<Element> fields = identity();
      if (markerId != null) {
        fields.add(Element.text("DeleteMarker", "true"));
        fields.add(Element.text("DeleteMarkerVersionId", markerId));
      }
      return Element.of("Deleted", fields);
    }

    /** The same entry, for the current version. */
    public Entry withoutVersion() {
      return new Entry(
          key,
          null,
          Element.of(
              "Object",
              element.children().stream()
                  .filter(field -> !field.name().equals("VersionId"))
                  .toList()));
    }

    private List<Element> identity() {
      List<Element> fields = new ArrayList<>(List.of(Element.text("Key", key)));
      if (versionId != null) {
        fields.add(Element.text("VersionId", versionId));
      }
      return fields;
    }

    /** The entry of the result that reports this object as not deleted. */
    public Element failure(S3Exception error) {
      List<Element> fields = identity();
      fields.add(Element.text("Code", error.code()));
      fields.add(Element.text("Message", error.getMessage()));
      return Element.of("Error", fields);
    }
  }

  public DeleteList {
    entries = List.copyOf(entries);
  }

  public static DeleteList parse(byte[] body) {
    Element root = XmlParser.parse(body);
    root.allowOnly(Set.of("Object", "Quiet"));
    List<Element> objects = root.all("Object");
    if (objects.isEmpty() || objects.size() > MAX_ENTRIES) {
      throw ErrorCode.MALFORMED_XML.because("Delete takes 1 to " + MAX_ENTRIES + " objects.");
    }
    boolean quiet = root.textOf("Quiet").orElse("").trim().equalsIgnoreCase("true");
    return new DeleteList(objects.stream().map(DeleteList::entry).toList(), quiet);
  }

  public byte[] toDocument() {
    List<Element> children = new ArrayList<>(entries.stream().map(Entry::element).toList());
    children.add(Element.text("Quiet", Boolean.toString(quiet)));
    return Element.of("Delete", children).toDocument();
  }

  private static Entry entry(Element object) {
    object.allowOnly(FIELDS);
    String key =
        object
            .textOf("Key")
            .filter(text -> !text.isEmpty())
            .orElseThrow(() -> ErrorCode.MALFORMED_XML.because("Each object needs a Key."));
    String versionId =
        object
            .textOf("VersionId")
            .filter(text -> !text.isEmpty())
            .map(ObjectKeys::checkedVersion)
            .orElse(null);
    List<Element> fields =
        object.children().stream().filter(field -> !field.text().isEmpty()).toList();
    return new Entry(ObjectKeys.checked(key), versionId, Element.of("Object", fields));
  }
}
