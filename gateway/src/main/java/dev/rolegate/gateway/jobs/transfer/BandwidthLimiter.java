package dev.rolegate.gateway.jobs.transfer;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A rate limit shared by many threads. Never blocks: callers do the waiting. */
final class BandwidthLimiter {
  private static final long MAX_RATE = 1_000_000_000;

  private final io.github.bucket4j.@Nullable Bucket allowance;
  private final long unit;

  /** The rate is per second, and 0 means no limit. */
  BandwidthLimiter(long rate) {
    this.unit = rate > MAX_RATE ? 1000 : 1;
    this.allowance =
        rate == 0
            ? null
            : io.github.bucket4j.Bucket.builder()
                .withNanosecondPrecision()
                .addLimit(
                    limit ->
                        limit
                            .capacity(Math.max(1, rate / unit / 10))
                            .refillGreedy(rate / unit, Duration.ofSeconds(1)))
                .build();
  }

  /** Consumes the amount, and returns how many nanoseconds the caller must wait. */
  long take(long amount) {
    return allowance == null || amount < unit
        ? 0
        : allowance.consumeIgnoringRateLimits(amount / unit);
  }

  /** The nanoseconds to wait until past consumption is back within the rate. */
  long debt() {
    return take(unit);
  }
}
