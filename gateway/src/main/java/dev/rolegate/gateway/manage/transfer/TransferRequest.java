package dev.rolegate.gateway.manage.transfer;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A transfer's settings as a caller states them, to create or to change it. Null means left out.
 */
public interface TransferRequest {
  String from();

  String to();

  String account();

  @Nullable String overwrite();

  @Nullable Boolean deleteExtra();

  @Nullable Boolean tags();

  @Nullable String repeat();

  @Nullable Long idleIterations();

  @Nullable Duration intervalSeconds();

  @Nullable Long bytesPerSecond();

  @Nullable Long requestsPerSecond();

  @Nullable Long parallel();
}
