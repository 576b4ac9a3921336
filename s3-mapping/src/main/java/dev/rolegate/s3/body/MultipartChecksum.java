package dev.rolegate.s3.body;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** The checksum of a multipart object, computed from those of its parts. */
public final class MultipartChecksum {
  /** One part's checksum and size. */
  public record Part(Checksum checksum, long size) {}

  private MultipartChecksum() {}

  /** Refuses a stated checksum that is neither the parts' composite nor their full-object CRC. */
  public static void check(Checksum stated, List<Part> parts) {
    ChecksumAlgorithm algorithm = stated.algorithm();
    String suffix = "-" + parts.size();
    boolean composite = stated.value().endsWith(suffix);
    String value =
        stated.value().substring(0, stated.value().length() - (composite ? suffix.length() : 0));
    Checksum expected = Checksum.parse(algorithm, value);
    if (composite || polynomial(algorithm) == 0 || !expected.equals(fullObject(algorithm, parts))) {
      expected.check(composite(algorithm, parts));
    }
  }

  private static Checksum composite(ChecksumAlgorithm algorithm, List<Part> parts) {
    ByteBuffer all = ByteBuffer.allocate(parts.size() * algorithm.bytes());
    parts.forEach(part -> all.put(part.checksum().bytes()));
    return algorithm.of(all.array());
  }

  /** The CRC of A then B is A's, shifted by B's length modulo the polynomial, plus B's. */
  private static Checksum fullObject(ChecksumAlgorithm algorithm, List<Part> parts) {
    long one = 1L << (8 * algorithm.bytes() - 1);
    long polynomial = polynomial(algorithm);
    long crc = 0;
    for (Part part : parts) {
      long power = one >>> 8;
      for (long bytes = part.size(); bytes != 0; bytes >>>= 1) {
        if ((bytes & 1) != 0) {
          crc = multiply(crc, power, one, polynomial);
        }
        power = multiply(power, power, one, polynomial);
      }
      crc ^= new BigInteger(1, part.checksum().bytes()).longValue();
    }
    return new Checksum(algorithm, Base64Digest.of(RunningDigest.toBytes(crc, algorithm.bytes())));
  }

  /** Multiplies reflected polynomials over GF(2), in which the top bit is the constant term. */
  private static long multiply(long a, long b, long one, long polynomial) {
    long product = 0;
    long shifted = b;
    for (long term = one; term != 0; term >>>= 1) {
      product ^= (a & term) != 0 ? shifted : 0;
      shifted = (shifted >>> 1) ^ (-(shifted & 1) & polynomial);
    }
    return product;
  }

  private static long polynomial(ChecksumAlgorithm algorithm) {
    return switch (algorithm) {
      case CRC32 -> 0xedb88320L;
      case CRC32C -> 0x82f63b78L;
      case CRC64NVME -> Crc64Nvme.REFLECTED_POLYNOMIAL;
      case SHA1, SHA256 -> 0;
    };
  }
}
