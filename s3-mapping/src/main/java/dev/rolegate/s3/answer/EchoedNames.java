package dev.rolegate.s3.answer;

import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.XmlText;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Encodes the prefix, delimiter and marker that a listing with encoded names echoes from its
 * request. Ceph RGW leaves them unencoded, so a client cannot decode them, or cannot parse the
 * page.
 */
final class EchoedNames {
  private static final Map<String, String> PARAMETERS =
      Map.of(
          "Prefix",
          "prefix",
          "Delimiter",
          "delimiter",
          "Marker",
          "marker",
          "StartAfter",
          "start-after",
          "KeyMarker",
          "key-marker");

  private final Operation operation;
  private boolean storeEncodes;

  EchoedNames(Operation operation) {
    this.operation = operation;
  }

  /** Adds these rewrites, to run before those already in the map. */
  void addTo(Map<String, UnaryOperator<String>> rewrites) {
    prepend(
        rewrites,
        "EncodingType",
        inside -> {
          storeEncodes = true;
          return inside;
        });
    PARAMETERS.forEach(
        (element, parameter) -> {
          String asked = operation.parameters().getOrDefault(parameter, "");
          String encoded = PercentCoding.encodePath(asked);
          // botocore does not decode the prefix of the first version.
          boolean decoded =
              !element.equals("Prefix") || operation.type() != OperationType.LIST_OBJECTS;
          if (!encoded.equals(asked)) {
            prepend(
                rewrites,
                element,
                inside ->
                    XmlText.unescape(inside).equals(asked)
                            && ((storeEncodes && decoded) || !XmlText.canCarry(asked))
                        ? encoded
                        : inside);
          }
        });
  }

  private static void prepend(
      Map<String, UnaryOperator<String>> rewrites, String element, UnaryOperator<String> change) {
    UnaryOperator<String> then =
        rewrites.getOrDefault(
            element, inside -> "<" + element + ">" + inside + "</" + element + ">");
    rewrites.put(element, inside -> then.apply(change.apply(inside)));
  }
}
