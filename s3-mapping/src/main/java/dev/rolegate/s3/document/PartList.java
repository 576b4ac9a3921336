package dev.rolegate.s3.document;

import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.MultipartChecksum;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlParser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The body of CompleteMultipartUpload. */
public record PartList(List<Part> parts) {
  private static final int MAX_PARTS = 10_000;

  /** One part, with the checksums that the client states for it. */
  public record Part(int number, String etag, Map<ChecksumAlgorithm, String> checksums) {}

  public PartList {
    parts = List.copyOf(parts);
  }

  public static PartList parse(byte[] body) {
    Element root = XmlParser.parse(body);
    root.allowOnly(Set.of("Part"));
    if (root.children().isEmpty() || root.children().size() > MAX_PARTS) {
      throw ErrorCode.MALFORMED_XML.because("An upload has 1 to " + MAX_PARTS + " parts.");
    }
    return new PartList(root.children().stream().map(PartList::part).toList());
  }

  public Set<ChecksumAlgorithm> algorithms() {
    Set<ChecksumAlgorithm> algorithms = EnumSet.noneOf(ChecksumAlgorithm.class);
    parts.forEach(part -> algorithms.addAll(part.checksums().keySet()));
    return algorithms;
  }

  /** The same list, in which a part without that checksum has the one given for its number. */
  public PartList withChecksums(ChecksumAlgorithm algorithm, Map<Integer, String> values) {
    List<Part> filled = new ArrayList<>();
    for (Part part : parts) {
      Map<ChecksumAlgorithm, String> checksums = new EnumMap<>(ChecksumAlgorithm.class);
      checksums.putAll(part.checksums());
      checksums.computeIfAbsent(algorithm, same -> values.get(part.number()));
      filled.add(new Part(part.number(), part.etag(), checksums));
    }
    return new PartList(filled);
  }

  /** The document for a store that keeps only these checksums. */
  public byte[] toDocument(Set<ChecksumAlgorithm> kept) {
    return Element.of(
            "CompleteMultipartUpload", parts.stream().map(part -> element(part, kept)).toList())
        .toDocument();
  }

  /** Checks the object's declared size, given the size of each uploaded part by number. */
  public void checkSize(long stated, Map<Integer, Long> sizes) {
    long actual = parts.stream().mapToLong(part -> sizeOf(part, sizes)).sum();
    if (actual != stated) {
      throw ErrorCode.INVALID_REQUEST.because(
          "x-amz-mp-object-size is " + stated + ", and the parts have " + actual + " bytes.");
    }
  }

  /** Checks the object's declared checksum against the checksums of its parts. */
  public void checkChecksum(Checksum stated, Map<Integer, Long> sizes) {
    ChecksumAlgorithm algorithm = stated.algorithm();
    List<MultipartChecksum.Part> known = new ArrayList<>();
    for (Part part : parts) {
      String value = part.checksums().get(algorithm);
      if (value == null) {
        throw ErrorCode.INVALID_REQUEST.because(
            "The store keeps no "
                + algorithm
                + ", so the object's can be verified only if each part lists its "
                + algorithm.element()
                + ".");
      }
      known.add(new MultipartChecksum.Part(Checksum.parse(algorithm, value), sizeOf(part, sizes)));
    }
    MultipartChecksum.check(stated, known);
  }

  private static long sizeOf(Part part, Map<Integer, Long> sizes) {
    Long size = sizes.get(part.number());
    if (size == null) {
      throw ErrorCode.INVALID_PART.because("Part " + part.number() + " has not been uploaded.");
    }
    return size;
  }

  private static Part part(Element part) {
    String number = part.textOf("PartNumber").orElse("").trim();
    Optional<String> etag = part.textOf("ETag");
    if (!number.matches("[0-9]{1,5}") || etag.isEmpty()) {
      throw ErrorCode.MALFORMED_XML.because("Each part needs a PartNumber and an ETag.");
    }
    Map<ChecksumAlgorithm, String> checksums = new EnumMap<>(ChecksumAlgorithm.class);
    for (Element field : part.children()) {
      if (field.name().startsWith("Checksum") && !field.text().isEmpty()) {
        checksums.put(
            ChecksumAlgorithm.named(field.name().substring("Checksum".length())), field.text());
      }
    }
    return new Part(Integer.parseInt(number), etag.get(), Collections.unmodifiableMap(checksums));
  }

  private static Element element(Part part, Set<ChecksumAlgorithm> kept) {
    List<Element> fields = new ArrayList<>();
    fields.add(Element.text("PartNumber", Integer.toString(part.number())));
    fields.add(Element.text("ETag", part.etag()));
    part.checksums()
        .forEach(
            (algorithm, value) -> {
              if (kept.contains(algorithm)) {
                fields.add(Element.text(algorithm.element(), value));
              }
            });
    return Element.of("Part", fields);
  }
}
