package dev.rolegate.gateway.support.limit;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** A bounded queue from threads that must not wait to one that writes. */
public final class WriterQueue<T> {
  private static final int BATCH = 1000;

  private final BlockingQueue<T> waiting;
  private final Consumer<List<T>> writer;
  private final List<T> unwritten = new ArrayList<>();
  private final LongAdder dropped = new LongAdder();
  private final LongAdder written = new LongAdder();

  public WriterQueue(int capacity, Consumer<List<T>> writer) {
    this.waiting = new ArrayBlockingQueue<>(capacity);
    this.writer = writer;
  }

  /** Drops the item if the queue is full. */
  public boolean offer(T item) {
    boolean taken = waiting.offer(item);
    if (!taken) {
      dropped.increment();
    }
    return taken;
  }

  /** Writes everything in the queue. A failed batch is kept for the next call. Blocks. */
  public synchronized void flush() {
    for (boolean full = true; full; ) {
      waiting.drainTo(unwritten, BATCH - unwritten.size());
      full = unwritten.size() == BATCH;
      if (!unwritten.isEmpty()) {
        writer.accept(unwritten);
        written.add(unwritten.size());
        unwritten.clear();
      }
    }
  }

  public int waiting() {
    return waiting.size();
  }

  public long dropped() {
    return dropped.sum();
  }

  public long written() {
    return written.sum();
  }
}
