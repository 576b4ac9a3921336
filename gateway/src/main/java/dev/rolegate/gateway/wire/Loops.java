package dev.rolegate.gateway.wire;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** An event loop for each core, on epoll where there is that, and workers beside them. */
public final class Loops implements AutoCloseable {
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          CORES,
          new DefaultThreadFactory("s3"),
          Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());

  /** A request has one task at a time, so the limit on connections bounds the queue. */
  private final ExecutorService workers =
      Executors.newFixedThreadPool(4 + CORES, new DefaultThreadFactory("s3-worker"));

  private final List<Loop> all = new ArrayList<>();

  public Loops() {
    for (EventExecutor events : group) {
      all.add(new Loop((EventLoop) events, workers));
    }
    all.forEach(Loop::start);
  }

  /** One of the loops, for work that comes from another thread. */
  public Executor next() {
    return group.next();
  }

  List<Loop> all() {
    return all;
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    workers.shutdownNow();
  }

  /** The bytes of pooled buffers that are in use. */
  public static long bufferBytes() {
    return PooledByteBufAllocator.DEFAULT.pinnedDirectMemory()
        + PooledByteBufAllocator.DEFAULT.pinnedHeapMemory();
  }
}
