package dev.rolegate.gateway.store;

/**
 * What a {@link StoreCheck} found of one feature.
 *
 * @param gateway what the gateway does about the gap; empty if there is none
 */
public record FeatureFinding(String feature, Support support, String found, String gateway) {
  /** How much of the feature the store has. */
  public enum Support {
    YES,
    PARTLY,
    NO,
    /** It could not be tried, or it is wrong in a way that the gateway cannot compensate for. */
    FAILED
  }

  static FeatureFinding yes(String feature, String found) {
    return new FeatureFinding(feature, Support.YES, found, "");
  }

  static FeatureFinding failed(String feature, String found) {
    return new FeatureFinding(feature, Support.FAILED, found, "");
  }
}
