package dev.rolegate.s3.http;

import dev.rolegate.s3.error.ErrorCode;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Reads and writes query strings. {@code ?uploads} and {@code ?uploads=} are the same. */
public final class Query {
  private Query() {}

  /** Splits on {@code &} alone, and refuses a repeated name. */
  public static Map<String, String> parse(String raw) {
    if (raw.isEmpty()) {
      return Map.of();
    }
    Map<String, String> parameters = new HashMap<>();
    for (String pair : raw.split("&", -1)) {
      int equals = pair.indexOf('=');
      String name = PercentCoding.decode(equals < 0 ? pair : pair.substring(0, equals));
      String value = equals < 0 ? "" : PercentCoding.decode(pair.substring(equals + 1));
      if (!pair.isEmpty() && parameters.put(name, value) != null) {
        throw ErrorCode.INVALID_ARGUMENT.because("The parameter " + name + " is given twice.");
      }
    }
    return Collections.unmodifiableMap(parameters);
  }

  /** Encodes each name and value afresh, in the order that signatures use. */
  public static String canonical(Map<String, String> parameters) {
    if (parameters.isEmpty()) {
      return "";
    }
    SortedMap<String, String> sorted = new TreeMap<>();
    parameters.forEach(
        (name, value) -> sorted.put(PercentCoding.encode(name), PercentCoding.encode(value)));
    StringJoiner query = new StringJoiner("&");
    sorted.forEach((name, value) -> query.add(name + "=" + value));
    return query.toString();
  }
}
