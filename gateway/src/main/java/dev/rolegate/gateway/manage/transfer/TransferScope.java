package dev.rolegate.gateway.manage.transfer;

import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.store.StoreObjects;
import java.util.stream.Stream;

/** Which listed keys a transfer copies, deletes and compares. */
public final class TransferScope {
  private TransferScope() {}

  /**
   * Excludes the gateway's own probe objects. It also excludes the marker of a side's own folder if
   * the other side is a whole bucket, where that marker would have an empty key.
   */
  public static boolean includes(Transfer.Plan plan, Transfer.Side side, String key) {
    if (!key.startsWith(side.prefix())) {
      return false;
    }
    String sourceKey = plan.from().prefix() + key.substring(side.prefix().length());
    return Stream.of(sourceKey, plan.destinationOf(sourceKey))
        .noneMatch(each -> each.isEmpty() || each.startsWith(StoreObjects.PROBE_PREFIX));
  }
}
