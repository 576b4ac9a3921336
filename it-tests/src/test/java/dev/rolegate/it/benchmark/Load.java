package dev.rolegate.it.benchmark;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/**
 * One run of requests. Each connection sends its next as soon as it has an answer; or, at a given
 * rate, requests start on schedule and are timed from then, so that a stall is not hidden.
 */
final class Load {
  /** What a run did. The latencies are sorted nanoseconds. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Result(double seconds, long[] latencies) {
    double perSecond() {
      return latencies.length / seconds;
    }

    double millisAt(double quantile) {
      return latencies[(int) (quantile * (latencies.length - 1))] / 1e6;
    }
  }

  final CompletableFuture<Result> result = new CompletableFuture<>();

  private final Workload workload;
  private final int connections;
  private final Duration length;
  private final double rate;
  private final List<Client> clients = new ArrayList<>();
  private final Deque<Client> idle = new ArrayDeque<>();
  private final LongStream.Builder latencies = LongStream.builder();
  private long start;
  private long started;

  /** The rate is 0 for as fast as possible. */
  Load(Workload workload, int connections, Duration length, double rate) {
    this.workload = workload;
    this.connections = connections;
    this.length = length;
    this.rate = rate;
  }

  boolean isPaced() {
    return rate > 0;
  }

  /** Starts the requests that are due. */
  void step(Selector selector) throws IOException {
    if (clients.size() < connections) {
      URI url = workload.url();
      clients.add(
          new Client(
              SocketChannel.open(new InetSocketAddress(url.getHost(), url.getPort())), selector));
      idle.add(clients.get(clients.size() - 1));
      start = System.nanoTime();
      return;
    }
    long now = System.nanoTime();
    if (now - start >= length.toNanos()) {
      if (idle.size() == connections) {
        close();
        result.complete(new Result((now - start) / 1e9, latencies.build().sorted().toArray()));
      }
      return;
    }
    while (!idle.isEmpty() && (!isPaced() || due() <= now)) {
      Client client = idle.remove();
      client.since = isPaced() ? due() : System.nanoTime();
      started++;
      client.send(workload.next());
    }
  }

  boolean isConnecting() {
    return clients.size() < connections;
  }

  void close() throws IOException {
    for (Client client : clients) {
      client.socket.close();
    }
  }

  private long due() {
    return start + (long) (started * 1e9 / rate);
  }

  private final class Client extends Peer {
    long since;

    Client(SocketChannel socket, Selector selector) throws IOException {
      super(socket, selector);
    }

    @Override
    void onMessage(String head, long bodyLength) {
      if (!head.startsWith("http/1.1 200") || bodyLength != workload.answerLength()) {
        throw new IllegalStateException("a wrong answer: " + head);
      }
      latencies.add(System.nanoTime() - since);
      idle.add(this);
    }

    @Override
    void onClosed() {
      throw new IllegalStateException(workload.url() + " closed a connection");
    }
  }
}
