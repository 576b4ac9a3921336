package dev.rolegate.s3.answer;

import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.xml.XmlText;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Corrects the next marker of a listing with encoded names. Ceph RGW leaves that marker unencoded,
 * so a client that decodes it skips keys or loops forever. The marker is moved to the end of the
 * page, where the last name is known.
 */
final class NextMarker {
  private final String element;
  private final Map<String, String> last = new HashMap<>();

  NextMarker(String element) {
    this.element = element;
  }

  Map<String, UnaryOperator<String>> rewrites() {
    Map<String, UnaryOperator<String>> rewrites = new HashMap<>();
    for (String name : List.of("EncodingType", "Key", "Prefix", element)) {
      rewrites.put(
          name,
          inside -> {
            last.put(name, inside);
            return name.equals(element) ? "" : "<" + name + ">" + inside + "</" + name + ">";
          });
    }
    return rewrites;
  }

  String markup() {
    String marker = last.get(element);
    if (marker == null) {
      return "";
    }
    List<String> names = List.of(last.getOrDefault("Key", ""), last.getOrDefault("Prefix", ""));
    String plain = PercentCoding.encode(XmlText.unescape(marker));
    Optional<String> encoded =
        names.stream()
            .filter(
                name ->
                    last.containsKey("EncodingType")
                        && !names.contains(marker)
                        && isSame(name, plain))
            .findFirst();
    return "<" + element + ">" + encoded.orElse(marker) + "</" + element + ">";
  }

  private static boolean isSame(String name, String canonical) {
    try {
      return PercentCoding.encode(PercentCoding.decode(name.replace("+", "%20"))).equals(canonical);
    } catch (S3Exception notEncoded) {
      return false;
    }
  }
}
