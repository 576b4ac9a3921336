package dev.rolegate.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** For steps whose checked exceptions can only fail the test. */
public final class Unchecked {
  /** A step without a result. */
  public interface Step {
    void run() throws Exception;
  }

  /** How long a test waits for what should come at once. */
  static final int PATIENCE_SECONDS = Integer.getInteger("rolegate.patience", 90);

  private Unchecked() {}

  public static <T> T get(Callable<T> step) {
    try {
      return step.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  public static void run(Step step) {
    get(
        () -> {
          step.run();
          return null;
        });
  }

  /** Waits for something that another process does in its own time. */
  public static void await(String what, Callable<Boolean> condition) {
    Instant deadline = Instant.now().plusSeconds(PATIENCE_SECONDS);
    for (int tries = 0; !get(condition); tries++) {
      assertThat(Instant.now()).as("waiting for " + what).isBefore(deadline);
      // A check is often a request, and too many would take the CPU from the awaited work.
      long pause = Math.min(20 + 5L * tries, 150);
      run(() -> Thread.sleep(pause));
    }
  }

  /** Runs the steps all at once, and gives their results. */
  public static <T> List<T> atOnce(int count, IntFunction<T> step) {
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                CompletableFuture.supplyAsync(
                    () -> step.apply(i), task -> new Thread(task).start()))
        .toList()
        .stream()
        .map(CompletableFuture::join)
        .toList();
  }

  public static void inBackground(Step step) {
    Thread thread =
        new Thread(
            () -> {
              try {
                step.run();
              } catch (IOException peerHasLeft) {
                // Servers of the tests end their connections this way.
              } catch (Exception e) {
                throw new IllegalStateException(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
  }
}
