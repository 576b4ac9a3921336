package dev.rolegate.it.benchmark;

import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.util.concurrent.TimeUnit;

/**
 * The origin and the load, on one thread, so that they take one core and never wait for each other.
 */
final class Rig {
  private final Selector selector = Selector.open();
  private final ServerSocketChannel origin =
      ServerSocketChannel.open()
          .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 8192);
  private volatile Load load;

  Rig() throws IOException {
    origin.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    Unchecked.inBackground(
        () -> {
          while (true) {
            turn();
          }
        });
  }

  URI originUrl() {
    return URI.create("http://127.0.0.1:" + origin.socket().getLocalPort());
  }

  /** Fails on the first wrong status or byte. */
  Load.Result run(Load next) {
    load = next;
    selector.wakeup();
    return Unchecked.get(() -> next.result.get(5, TimeUnit.MINUTES));
  }

  private void turn() throws IOException {
    Load current = load == null || load.result.isDone() ? null : load;
    try {
      if (current != null) {
        current.step(selector);
      }
      // A selector's timeout counts in milliseconds, which is too coarse for a schedule.
      if (current != null && (current.isPaced() || current.isConnecting())) {
        selector.selectNow(this::onReady);
      } else {
        selector.select(this::onReady, 10);
      }
    } catch (IOException | RuntimeException e) {
      if (current != null) {
        current.close();
        current.result.completeExceptionally(e);
      }
    }
  }

  private void onReady(SelectionKey key) {
    try {
      if (key.attachment() instanceof Peer peer) {
        peer.onReady();
      } else {
        Peer unused = new Origin(origin.accept(), selector);
      }
    } catch (IOException e) {
      if (!(key.attachment() instanceof Origin peer)) {
        throw new UncheckedIOException(e);
      }
      Unchecked.run(peer::onClosed);
    }
  }
}
