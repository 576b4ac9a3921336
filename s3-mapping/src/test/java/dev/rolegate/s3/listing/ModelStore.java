package dev.rolegate.s3.listing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.xml.XmlText;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * Lists names as S3 does, in the plainest way. It is the store under a narrowed listing, and the
 * oracle for it.
 */
record ModelStore(List<Item> items) {
  static final Comparator<String> BY_BYTES =
      Comparator.comparing(name -> name.getBytes(UTF_8), Arrays::compareUnsigned);

  /** A key with a version or upload id, or a folder. */
  record Item(String name, String id, boolean folder) {}

  /** All that follows the marker. */
  List<Item> list(String prefix, String delimiter, String marker, String idMarker) {
    return items.stream()
        .filter(item -> item.name().startsWith(prefix))
        .map(
            item -> {
              int at = delimiter.isEmpty() ? -1 : item.name().indexOf(delimiter, prefix.length());
              return at < 0
                  ? item
                  : new Item(item.name().substring(0, at + delimiter.length()), "", true);
            })
        .distinct()
        .filter(
            item ->
                BY_BYTES.compare(item.name(), marker) > 0
                    || (item.name().equals(marker)
                        && !idMarker.isEmpty()
                        && item.id().compareTo(idMarker) > 0))
        .sorted(Comparator.comparing(Item::name, BY_BYTES).thenComparing(Item::id))
        .toList();
  }

  /** The answer to a call, with at most that many entries. */
  String answer(Dialect dialect, Map<String, String> call, int most) {
    List<Item> rest =
        list(
            call.getOrDefault("prefix", ""),
            call.getOrDefault("delimiter", ""),
            call.getOrDefault(dialect.markerParameter, ""),
            call.getOrDefault(dialect.idParameter, ""));
    int size = Math.min(most, Integer.parseInt(call.get(dialect.maxParameter)));
    boolean encoded = call.containsKey("encoding-type");
    StringBuilder out =
        new StringBuilder(
            "<R><Prefix>p</Prefix><IsTruncated>" + (rest.size() > size) + "</IsTruncated>");
    rest.stream()
        .limit(size)
        .sorted(Comparator.comparing(Item::folder))
        .forEach(
            item -> {
              String name =
                  encoded
                      ? PercentCoding.encodePath(item.name()).replace("%20", "+")
                      : XmlText.escapeKey(item.name());
              String element =
                  dialect == Dialect.UPLOADS
                      ? "Upload"
                      : dialect == Dialect.VERSIONS ? "Version" : "Contents";
              String id =
                  dialect.hasIds()
                      ? "<%1$s>%2$s</%1$s>".formatted(dialect.idElement, item.id())
                      : "";
              out.append(
                  item.folder()
                      ? "<CommonPrefixes><Prefix>" + name + "</Prefix></CommonPrefixes>"
                      : "<%1$s><Key>%2$s</Key>%3$s</%1$s>".formatted(element, name, id));
            });
    return out + (encoded ? "<EncodingType>url</EncodingType>" : "") + "</R>";
  }
}
