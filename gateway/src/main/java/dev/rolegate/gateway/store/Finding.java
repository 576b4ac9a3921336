package dev.rolegate.gateway.store;

/**
 * What a {@link StoreCheck} found of one feature.
 *
 * @param gateway what the gateway does about the gap; empty if there is none
 */
public record Finding(String feature, Support support, String found, String gateway) {
  /** How much of the feature the store has. */
  public enum Support {
    YES,
    PARTLY,
    NO,
    /** It could not be tried, or it is wrong in a way that the gateway cannot make up for. */
    FAILED
  }

  static Finding yes(String feature, String found) {
    return new Finding(feature, Support.YES, found, "");
  }

  static Finding failed(String feature, String found) {
    return new Finding(feature, Support.FAILED, found, "");
  }
}
