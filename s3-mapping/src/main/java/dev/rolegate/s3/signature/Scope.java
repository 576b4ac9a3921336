package dev.rolegate.s3.signature;

/** The day, region and service that a signing key is good for. */
public record Scope(String date, String region, String service) {
  @Override
  public String toString() {
    return date + "/" + region + "/" + service + "/aws4_request";
  }
}
