package dev.rolegate.s3.listing;

import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlText;
import java.util.List;

/** Writes one narrowed page. Its counts and markers come from its own entries alone. */
final class PageWriter {
  private final Operation operation;
  private final Dialect dialect;
  private final int max;
  private final boolean encoded;
  private final StringBuilder out = new StringBuilder(Element.DECLARATION);

  PageWriter(Operation operation, Dialect dialect, int max) {
    this.operation = operation;
    this.dialect = dialect;
    this.max = max;
    // The names of uploads are encoded later, once their ids are bound to them.
    this.encoded = dialect != Dialect.UPLOADS && parameter("encoding-type").equals("url");
  }

  String write(List<Entry> entries, boolean truncated) {
    out.append('<')
        .append(dialect.root)
        .append(" xmlns=\"http://s3.amazonaws.com/doc/2006-03-01/\">");
    writeRequest();
    text("IsTruncated", Boolean.toString(truncated));
    if (dialect == Dialect.V2) {
      text("KeyCount", Integer.toString(entries.size()));
    }
    if (truncated) {
      writeNext(entries.get(entries.size() - 1).position());
    }
    entries.stream().filter(entry -> !entry.isFolder()).forEach(entry -> writeEntry(entry, "Key"));
    entries.stream().filter(Entry::isFolder).forEach(entry -> writeEntry(entry, "Prefix"));
    return out.append("</").append(dialect.root).append('>').toString();
  }

  private void writeRequest() {
    text(dialect == Dialect.UPLOADS ? "Bucket" : "Name", operation.bucket());
    name("Prefix", parameter("prefix"));
    if (dialect != Dialect.V2 || !parameter(dialect.markerParameter).isEmpty()) {
      name(dialect.markerElement, parameter(dialect.markerParameter));
    }
    if (dialect.hasIds()) {
      text(dialect.idElement + "Marker", parameter(dialect.idParameter));
    }
    if (operation.parameters().containsKey(Dialect.TOKEN_PARAMETER)) {
      text("ContinuationToken", parameter(Dialect.TOKEN_PARAMETER));
    }
    if (!parameter("delimiter").isEmpty()) {
      name("Delimiter", parameter("delimiter"));
    }
    text(dialect == Dialect.UPLOADS ? "MaxUploads" : "MaxKeys", Integer.toString(max));
    if (encoded) {
      text("EncodingType", "url");
    }
  }

  private void writeNext(Position last) {
    if (dialect == Dialect.V2) {
      text("NextContinuationToken", last.toToken());
      return;
    }
    name("Next" + dialect.markerElement, last.key());
    if (!last.id().isEmpty()) {
      text("Next" + dialect.idElement + "Marker", last.id());
    }
  }

  private void writeEntry(Entry entry, String nameElement) {
    out.append('<').append(entry.element()).append('>');
    name(nameElement, entry.name());
    out.append(entry.fields()).append("</").append(entry.element()).append('>');
  }

  private void name(String element, String name) {
    text(element, encoded ? PercentCoding.encodePath(name) : name);
  }

  private void text(String element, String text) {
    out.append('<')
        .append(element)
        .append('>')
        .append(XmlText.escapeKey(text))
        .append("</")
        .append(element)
        .append('>');
  }

  private String parameter(String name) {
    return operation.parameters().getOrDefault(name, "");
  }
}
