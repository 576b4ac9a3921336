package dev.rolegate.it.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import dev.rolegate.it.support.Unchecked;
import dev.rolegate.it.support.Wire;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Moves 2 GiB each way through 128 MiB of heap and as much direct memory, with a slow peer on
 * either side.
 */
class MemoryIT {
  private static final long SIZE = 2L << 30;
  private static final List<String> TIGHT =
      List.of("-Xmx128m", "-XX:MaxDirectMemorySize=128m", "-XX:+ExitOnOutOfMemoryError");
  private static final byte[] BLOCK = Scratch.bytes(1 << 20);
  private static final long EXPECTED =
      Unchecked.get(() -> write(OutputStream.nullOutputStream(), false));

  enum Slow {
    CLIENT,
    STORE
  }

  @ParameterizedTest
  @EnumSource
  void throughToAStore(Slow slow) throws Exception {
    try (ScriptedStore store = new ScriptedStore();
        Gateway gateway = store.front(Gateway.builder().jvm(TIGHT))) {
      store.play(
          request -> {
            if (request.line().startsWith("PUT")) {
              request.answer(
                  read(request.wire().in(), slow == Slow.STORE) == EXPECTED ? 200 : 400, "");
            } else {
              request.wire().write("HTTP/1.1 200 OK\r\nContent-Length: " + SIZE + "\r\n\r\n");
              write(request.wire().out(), slow == Slow.STORE);
            }
          });

      roundTrip(gateway, "bucket", slow == Slow.CLIENT);
    }
  }

  @Test
  void intoTheEmbeddedStoreWhichSharesThatMemory() throws Exception {
    try (Gateway gateway = Gateway.builder().jvm(TIGHT).start()) {
      roundTrip(gateway, gateway.admin().newBucket(), true);
      Scratch.delete(gateway.dataDir().resolve("objects"));
    }
  }

  private static void roundTrip(Gateway gateway, String bucket, boolean slowClient)
      throws Exception {
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(
          gateway
              .raw("PUT", "/" + bucket + "/large")
              .payloadHash("UNSIGNED-PAYLOAD")
              .length(Long.toString(SIZE))
              .head());
      write(wire.out(), slowClient);
      assertThat(wire.read("PUT").outcome()).isEqualTo("200");

      wire.write(gateway.raw("GET", "/" + bucket + "/large").head());
      assertThat(wire.readHead().headers()).containsEntry("content-length", Long.toString(SIZE));
      assertThat(read(wire.in(), slowClient)).isEqualTo(EXPECTED);
    }
  }

  /** Writes numbered blocks, and returns their CRC. */
  private static long write(OutputStream out, boolean slowly) throws Exception {
    CRC32C crc = new CRC32C();
    byte[] block = BLOCK.clone();
    for (int i = 0; i < SIZE / block.length; i++) {
      dawdle(i, slowly);
      ByteBuffer.wrap(block).putInt(i);
      crc.update(block);
      out.write(block);
    }
    return crc.getValue();
  }

  private static long read(InputStream in, boolean slowly) throws Exception {
    CRC32C crc = new CRC32C();
    byte[] block = new byte[BLOCK.length];
    for (int i = 0; i < SIZE / block.length; i++) {
      dawdle(i, slowly);
      crc.update(block, 0, in.readNBytes(block, 0, block.length));
    }
    return crc.getValue();
  }

  /**
   * Each stall is long enough for the fast side to overrun the memory several times, were it let.
   */
  private static void dawdle(int block, boolean slowly) throws InterruptedException {
    if (slowly) {
      Thread.sleep(block % 1024 == 1 ? 2500 : 1);
    }
  }
}
