package dev.rolegate.s3.answer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.xml.Element;
import java.util.ArrayList;
import java.util.List;

/** The one place where an error becomes S3's XML. */
public final class ErrorDocument {
  private ErrorDocument() {}

  public static byte[] of(S3Exception error, String requestId) {
    return (Element.DECLARATION + element(error, requestId).toMarkup()).getBytes(UTF_8);
  }

  public static Element element(S3Exception error, String requestId) {
    List<Element> fields = new ArrayList<>();
    fields.add(Element.text("Code", error.code()));
    fields.add(Element.text("Message", error.getMessage()));
    error.details().forEach((name, value) -> fields.add(Element.text(name, value)));
    fields.add(Element.text("RequestId", requestId));
    return Element.of("Error", fields);
  }
}
