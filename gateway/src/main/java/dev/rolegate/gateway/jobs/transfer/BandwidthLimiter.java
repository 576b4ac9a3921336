package dev.rolegate.gateway.jobs.transfer;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Holds many threads to one rate. Never blocks. */
final class BandwidthLimiter {
  private static final long MAX_RATE = 1_000_000_000;

  private final io.github.bucket4j.@Nullable Bucket allowance;
  private final long unit;

  /** So much a second; 0 is no limit. */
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

  /** Uses that much, and gives the nanoseconds to wait for it. */
  long take(long amount) {
    return allowance == null || amount < unit
        ? 0
        : allowance.consumeIgnoringRateLimits(amount / unit);
  }

  /** The nanoseconds to wait until all that was used is paid for. */
  long debt() {
    return take(unit);
  }
}
