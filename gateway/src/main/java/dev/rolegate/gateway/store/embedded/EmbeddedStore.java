package dev.rolegate.gateway.store.embedded;

import dev.rolegate.gateway.config.Backend;
import dev.rolegate.gateway.config.ChecksumMode;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.signature.Credentials;
import java.lang.reflect.Field;
import java.net.URI;
import java.nio.file.Path;
import javax.xml.stream.XMLOutputFactory;
import org.codehaus.stax2.XMLOutputFactory2;
import org.gaul.s3proxy.S3Proxy;
import org.gaul.s3proxy.auth.AuthenticationType;
import org.gaul.shaded.org.eclipse.jetty.server.HttpConfiguration;
import org.gaul.shaded.org.eclipse.jetty.server.HttpConnectionFactory;
import org.gaul.shaded.org.eclipse.jetty.server.Server;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** S3Proxy over a folder, on a random loopback port, with a key that only this process knows. */
public final class EmbeddedStore implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedStore.class);

  private static final int MAX_HEADER_BYTES = 64 * 1024;

  private final S3Proxy server;
  private final Credentials credentials = RandomText.credentials();

  /**
   * Starts the store.
   *
   * @param objects holds a folder for each bucket
   * @param staging holds uploads in progress, on the same file system
   */
  public EmbeddedStore(Path objects, Path staging) {
    if (!FileKeys.namesCanBeUnicode()) {
      LOG.warn(
          "The locale is not UTF-8, so the embedded store takes ASCII keys only: set"
              + " LC_ALL=C.UTF-8");
    }
    try {
      server =
          S3Proxy.builder()
              .blobStore(
                  new GuardedUploads(new GuardedFiles(objects.toRealPath(), staging), objects))
              .endpoint(URI.create("http://127.0.0.1:0"))
              .awsAuthentication(
                  AuthenticationType.AWS_V4,
                  credentials.accessKeyId(),
                  credentials.secret().reveal())
              .stopTimeout(0)
              .build();
      tune(server);
      writeAnyKey(server);
      server.start();
    } catch (Exception e) {
      throw new Problem(
          Problem.Type.FAILED,
          "cannot start the embedded store in " + objects + ": " + FailureMessages.of(e));
    }
  }

  /**
   * Configures S3Proxy's Jetty by reflection, as there is no API for it. Jetty's defaults parse an
   * upload with a form content type as parameters, and leave too little header space for a long key
   * with metadata.
   */
  private static void tune(S3Proxy proxy) throws ReflectiveOperationException {

    HttpConfiguration http =
        ((Server) fieldOf(proxy, "server"))
            .getConnectors()[0]
            .getConnectionFactory(HttpConnectionFactory.class)
            .getHttpConfiguration();
    http.setFormEncodedMethods();
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    http.setMaxResponseHeaderSize(MAX_HEADER_BYTES);
  }

  /** S3Proxy's XML writer would cut a response off at the first control character of a key. */
  private static void writeAnyKey(S3Proxy proxy) throws ReflectiveOperationException {
    Object handler = fieldOf(fieldOf(proxy, "handler"), "handler");
    ((XMLOutputFactory) fieldOf(handler, "xmlOutputFactory"))
        .setProperty(XMLOutputFactory2.P_TEXT_ESCAPER, new KeyEscaping());
  }

  private static Object fieldOf(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  public Backend backend() {
    return new Backend(
        URI.create("http://127.0.0.1:" + server.getPort()),
        Settings.DEFAULT_REGION,
        credentials,
        null,
        ChecksumMode.AUTO);
  }

  @Override
  public void close() {
    try {
      server.stop();
    } catch (Exception e) {
      LOG.warn("The embedded store did not stop cleanly: {}", FailureMessages.of(e));
    }
  }
}
