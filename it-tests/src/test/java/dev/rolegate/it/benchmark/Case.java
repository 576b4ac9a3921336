package dev.rolegate.it.benchmark;

/** A kind of request. */
enum Case {
  GET_SMALL("4 KiB GET", Content.SMALL),
  PUT_SMALL("4 KiB PUT", Content.SMALL),
  GET_LARGE("64 MiB GET", Content.LARGE),
  PUT_LARGE("64 MiB PUT", Content.LARGE),
  PUT_SHA256("SHA-256", Content.LARGE),
  PUT_SIGNED_CHUNKS("signed chunks", Content.LARGE),
  PUT_CRC32("CRC32 trailer", Content.LARGE),
  PUT_CRC32C("CRC32C trailer", Content.LARGE),
  PUT_CRC64NVME("CRC64NVME trailer", Content.LARGE);

  final String label;
  final int size;

  Case(String label, int size) {
    this.label = label;
    this.size = size;
  }

  boolean isGet() {
    return name().startsWith("GET");
  }

  int connections() {
    return size == Content.SMALL ? 32 : 2;
  }

  /** The algorithm of its digest, as S3 names it; empty for an unsigned body. */
  String digest() {
    return name().contains("CRC")
        ? name().substring(4)
        : name().matches(".*(SHA256|CHUNKS)") ? "SHA256" : "";
  }
}
