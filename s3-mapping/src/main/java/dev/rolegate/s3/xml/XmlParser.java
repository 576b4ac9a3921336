package dev.rolegate.s3.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Parses a client's document: UTF-8, XML 1.0, no DTD. Attributes and namespaces are dropped. */
public final class XmlParser {
  private static final int MAX_DEPTH = 16;
  private static final int MAX_ELEMENTS = 100_000;

  private final XMLStreamReader reader;
  private int elements;

  private XmlParser(XMLStreamReader reader) {
    this.reader = reader;
  }

  public static Element parse(byte[] document) {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(document)).toString();
      XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
      factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
      factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
      String markup = text.startsWith("\uFEFF") ? text.substring(1) : text;
      if (markup.contains("<!DOCTYPE")) {
        throw malformed("it has a DTD");
      }
      return new XmlParser(factory.createXMLStreamReader(new StringReader(markup.stripLeading())))
          .root();
    } catch (CharacterCodingException e) {
      throw malformed("it is not UTF-8");
    } catch (XMLStreamException e) {
      throw malformed("it is not well-formed");
    }
  }

  private Element root() throws XMLStreamException {
    // XML 1.1 can name characters that could not be written to the store again.
    if ("1.1".equals(reader.getVersion())) {
      throw malformed("it is XML 1.1");
    }
    reader.nextTag();
    Element root = element(1);
    while (reader.hasNext()) {
      reader.next();
    }
    return root;
  }

  private Element element(int depth) throws XMLStreamException {
    if (depth > MAX_DEPTH || ++elements > MAX_ELEMENTS) {
      throw malformed("it has over " + MAX_DEPTH + " levels or " + MAX_ELEMENTS + " elements");
    }
    String name = reader.getLocalName();
    StringBuilder text = new StringBuilder();
    List<Element> children = new ArrayList<>();
    while (reader.next() != XMLStreamConstants.END_ELEMENT) {
      if (reader.isStartElement()) {
        children.add(element(depth + 1));
      } else if (reader.hasText() && reader.getEventType() != XMLStreamConstants.COMMENT) {
        text.append(reader.getText());
      }
    }
    if (!children.isEmpty() && !text.toString().isBlank()) {
      throw malformed(name + " mixes text and elements");
    }
    return children.isEmpty() ? Element.text(name, text.toString()) : Element.of(name, children);
  }

  private static S3Exception malformed(String cause) {
    return ErrorCode.MALFORMED_XML.because("The XML body is refused: " + cause + ".");
  }
}
