package dev.rolegate.gateway.wire;

import io.netty.buffer.PooledByteBufAllocator;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The gateway's single Vert.x instance, with an {@link EventLoop} for each core. It uses epoll if
 * available.
 */
public final class EventLoops implements AutoCloseable {
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  private final Vertx vertx;
  private final List<EventLoop> all = new CopyOnWriteArrayList<>();
  private final AtomicInteger turn = new AtomicInteger();

  /** Blocks until all loops are running. */
  public EventLoops() {
    vertx =
        Vertx.vertx(
            new VertxOptions()
                .setEventLoopPoolSize(CORES)
                // A request has one task at a time, so the limit on connections bounds the queue.
                .setWorkerPoolSize(4 + CORES)
                // A task may wait for a slow store. The store's own timeout ends that.
                .setMaxWorkerExecuteTime(1)
                .setMaxWorkerExecuteTimeUnit(TimeUnit.HOURS)
                .setPreferNativeTransport(true)
                .setFileSystemOptions(
                    new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false)));
    vertx
        .deployVerticle(
            () -> {
              EventLoop loop = new EventLoop();
              all.add(loop);
              return loop;
            },
            new DeploymentOptions().setInstances(CORES))
        .await();
  }

  public Vertx vertx() {
    return vertx;
  }

  /** One of the loops, for work that comes from another thread. */
  public Executor next() {
    return all.get(Math.floorMod(turn.getAndIncrement(), all.size()));
  }

  List<EventLoop> all() {
    return all;
  }

  @Override
  public void close() {
    vertx.close().toCompletionStage().toCompletableFuture().orTimeout(10, TimeUnit.SECONDS).join();
  }

  /** The bytes of pooled buffers that are in use. */
  public static long bufferBytes() {
    return PooledByteBufAllocator.DEFAULT.pinnedDirectMemory()
        + PooledByteBufAllocator.DEFAULT.pinnedHeapMemory();
  }
}
