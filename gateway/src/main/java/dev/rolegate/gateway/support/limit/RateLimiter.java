package dev.rolegate.gateway.support.limit;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import java.time.Duration;

/** An allowance for each of many senders, which refills evenly. Safe for many threads. */
public final class RateLimiter {
  private static final int MAX_SENDERS = 100_000;

  private final LoadingCache<Object, io.github.bucket4j.Bucket> allowances;

  /** Each may use that many at once, and gets them back over the period. */
  public RateLimiter(long count, Duration period) {
    allowances =
        Caffeine.newBuilder()
            .maximumSize(MAX_SENDERS)
            .executor(Runnable::run)
            .build(
                sender ->
                    io.github.bucket4j.Bucket.builder()
                        .withNanosecondPrecision()
                        .addLimit(limit -> limit.capacity(count).refillGreedy(count, period))
                        .build());
  }

  /** Uses one of the sender's, if there is one. */
  public boolean admits(Object sender) {
    return allowances.get(sender).tryConsume(1);
  }

  /** Gives back one that turned out not to count. */
  public void refund(Object sender) {
    allowances.get(sender).addTokens(1);
  }
}
