package dev.rolegate.gateway.store.embedded;

import dev.rolegate.s3.xml.XmlText;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UnsupportedEncodingException;
import java.io.Writer;
import org.codehaus.stax2.io.EscapingWriterFactory;

/**
 * Escapes the text of S3Proxy's responses as S3 does, with a reference for each control character.
 */
final class KeyEscaping implements EscapingWriterFactory {
  @Override
  public Writer createEscapingWriterFor(OutputStream out, String encoding)
      throws UnsupportedEncodingException {
    return createEscapingWriterFor(new OutputStreamWriter(out, encoding), encoding);
  }

  @Override
  public Writer createEscapingWriterFor(Writer out, String encoding) {
    return new Writer() {
      @Override
      public void write(char[] text, int start, int length) throws IOException {
        out.write(XmlText.escapeKey(new String(text, start, length)));
      }

      @Override
      public void flush() throws IOException {
        out.flush();
      }

      @Override
      public void close() throws IOException {
        out.close();
      }
    };
  }
}
