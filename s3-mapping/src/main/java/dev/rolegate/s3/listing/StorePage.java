package dev.rolegate.s3.listing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.xml.XmlText;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One page of a store's listing.
 *
 * @param entries keys and folders together, in order
 * @param next the store's marker, or its token in V2, used if the page has no entries
 */
record StorePage(List<Entry> entries, boolean truncated, Position next) {
  private static final Pattern ENTRY =
      Pattern.compile(
          "<(Contents|Version|DeleteMarker|Upload|CommonPrefixes)>(.*?)</\\1>", Pattern.DOTALL);
  private static final Pattern NAME = Pattern.compile("<(Key|Prefix)>([^<]*)</\\1>");

  static StorePage parse(Dialect dialect, String document) {
    String outside = ENTRY.matcher(document).replaceAll("");
    String truncated = XmlText.first(outside, "IsTruncated").orElseThrow(StorePage::unreadable);
    UnaryOperator<String> decode =
        outside.contains("<EncodingType>url<") ? StorePage::decode : name -> name;
    List<Entry> keys = new ArrayList<>();
    Deque<Entry> folders = new ArrayDeque<>();
    for (Matcher found = ENTRY.matcher(document); found.find(); ) {

      for (Matcher name = NAME.matcher(found.group(2)); name.find(); ) {
        String key = decode.apply(XmlText.unescape(name.group(2)));
        if (name.group(1).equals("Prefix")) {
          folders.add(Entry.folder(key));
        } else {
          String fields =
              found.group(2).substring(0, name.start()) + found.group(2).substring(name.end());
          String id = dialect.hasIds() ? XmlText.first(fields, dialect.idElement).orElse("") : "";
          keys.add(new Entry(found.group(1), new Position(key, id), fields));
        }
      }
    }
    if (dialect == Dialect.VERSIONS) {
      // Some stores put all delete markers after all versions.
      keys.sort(Comparator.comparing(Entry::name, KeyOrder::compare));
    }
    Position next =
        dialect == Dialect.V2
            ? new Position("", XmlText.first(outside, "NextContinuationToken").orElse(""))
            : new Position(
                XmlText.first(outside, "Next" + dialect.markerElement).map(decode).orElse(""),
                XmlText.first(outside, "Next" + dialect.idElement + "Marker")
                    .filter(id -> dialect.hasIds())
                    .orElse(""));
    return new StorePage(merge(keys, folders), truncated.equals("true"), next);
  }

  /**
   * Merges keys and folders, and keeps the keys in the store's own order, which its markers follow.
   */
  private static List<Entry> merge(List<Entry> keys, Deque<Entry> folders) {
    List<Entry> merged = new ArrayList<>();
    for (Entry key : keys) {
      while (!folders.isEmpty() && KeyOrder.compare(folders.element().name(), key.name()) < 0) {
        merged.add(folders.remove());
      }
      merged.add(key);
    }
    merged.addAll(folders);
    return merged;
  }

  private static String decode(String name) {
    try {
      return PercentCoding.decode(new String(name.replace("+", "%20").getBytes(UTF_8), ISO_8859_1));
    } catch (S3Exception notEncoded) {
      // Ceph RGW leaves its markers plain.
      return name;
    }
  }

  private static S3Exception unreadable() {
    return ErrorCode.BAD_GATEWAY.because("The store sent a listing that cannot be read.");
  }
}
