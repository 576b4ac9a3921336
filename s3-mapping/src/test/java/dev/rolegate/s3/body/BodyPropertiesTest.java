package dev.rolegate.s3.body;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.s3.Requests;
import dev.rolegate.s3.SdkRequests;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.signature.SdkSigning;
import dev.rolegate.s3.signature.Verifier;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import software.amazon.awssdk.checksums.DefaultChecksumAlgorithm;
import software.amazon.awssdk.checksums.SdkChecksum;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.SignedRequest;

/** Bodies as the AWS SDK frames, signs and sums them, in every mode and with every checksum. */
class BodyPropertiesTest {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Sent(RequestHead head, byte[] wire) {}

  @Provide
  Arbitrary<byte[]> contents() {
    return Combinators.combine(
            Arbitraries.of(0, 1, 7, 8, 9, 1000, 131_072, 131_073, 262_144, 600_000),
            Arbitraries.longs())
        .as(
            (size, seed) -> {
              byte[] content = new byte[size];
              new Random(seed).nextBytes(content);
              return content;
            });
  }

  @Property(tries = 300, seed = "7")
  void yieldsTheContentHoweverTheWireIsSplit(
      @ForAll("contents") byte[] content,
      @ForAll BodyMode mode,
      @ForAll ChecksumAlgorithm algorithm,
      @ForAll long splits)
      throws IOException {
    Sent sent = send(content, mode, algorithm);
    assertThat(Operation.of(sent.head()).payload().mode()).isEqualTo(mode);

    assertThat(receive(sent.head(), sent.wire(), splits)).isEqualTo(content);
  }

  @Property(tries = 600, seed = "8")
  void neverPassesContentThatWasDamagedCutOrExtended(
      @ForAll("contents") byte[] content,
      @ForAll BodyMode mode,
      @ForAll ChecksumAlgorithm algorithm,
      @ForAll long seed)
      throws IOException {
    Sent sent = send(content, mode, algorithm);
    byte[] wire = sent.wire();
    Random random = new Random(seed);
    byte[] extended = Arrays.copyOf(wire, wire.length + 1);
    extended[wire.length] = 'x';
    List<byte[]> bad = new ArrayList<>(List.of(extended));
    if (wire.length > 0) {
      bad.add(Arrays.copyOf(wire, wire.length - 1 - random.nextInt(Math.min(wire.length, 300))));
      byte[] flipped = wire.clone();
      flipped[
              random.nextBoolean()
                  ? random.nextInt(wire.length)
                  : wire.length - 1 - random.nextInt(Math.min(wire.length, 300))] ^=
          0x40;
      bad.add(flipped);
    }

    assertThat(bad)
        .map(each -> Requests.refusal(() -> receive(sent.head(), each, seed)))
        .allMatch(refusal -> refusal.matches("40[03] .*"));
  }

  @Property(tries = 100, seed = "9")
  void ourOwnFramingHasItsAnnouncedLengthAndDecodes(
      @ForAll("contents") byte[] content,
      @ForAll ChecksumAlgorithm algorithm,
      @ForAll long splits) {
    TrailerFraming framing = new TrailerFraming(algorithm, content.length);
    ByteArrayOutputStream wire = new ByteArrayOutputStream();
    Random random = new Random(splits);
    for (int at = 0; at < content.length; ) {
      wire.writeBytes(framing.before().getBytes(US_ASCII));
      int taken = framing.take(Math.min(content.length - at, 1 + random.nextInt(100_000)));
      wire.write(content, at, taken);
      at += taken;
    }
    wire.writeBytes(framing.end(algorithm.of(content)).getBytes(US_ASCII));
    Map<String, String> headers =
        new HashMap<>(
            Map.of(Verifier.CONTENT_SHA256, BodyMode.UNSIGNED_CHUNKS_WITH_TRAILER.token()));
    framing.announceIn(headers);

    assertThat(framing.framedLength()).isEqualTo(wire.size());
    BodyVerifier verifier =
        new BodyVerifier(
            Payload.of(Headers.of(headers.entrySet()), Payload.MAX_OBJECT_BYTES, null), null);
    assertThat(drain(verifier, wire.toByteArray(), splits)).isEqualTo(content);
  }

  @Property(tries = 100, seed = "10")
  void aMultipartChecksumFollowsFromItsParts(
      @ForAll("contents") byte[] first,
      @ForAll("contents") byte[] second,
      @ForAll ChecksumAlgorithm algorithm) {
    List<MultipartChecksum.Part> parts =
        Stream.of(first, second)
            .map(part -> new MultipartChecksum.Part(bySdk(algorithm, part), part.length))
            .toList();
    Checksum composite =
        bySdk(algorithm, parts.get(0).checksum().bytes(), parts.get(1).checksum().bytes());

    MultipartChecksum.check(new Checksum(algorithm, composite.value() + "-2"), parts);
    if (algorithm.name().startsWith("CRC")) {
      MultipartChecksum.check(bySdk(algorithm, first, second), parts);
    }
    assertThat(
            Requests.refusal(
                () -> MultipartChecksum.check(bySdk(algorithm, first, second, new byte[1]), parts)))
        .isEqualTo("400 BadDigest");
  }

  private static Checksum bySdk(ChecksumAlgorithm algorithm, byte[]... pieces) {
    SdkChecksum checksum =
        SdkChecksum.forAlgorithm(DefaultChecksumAlgorithm.fromValue(algorithm.name()));
    Stream.of(pieces).forEach(piece -> checksum.update(piece, 0, piece.length));
    return new Checksum(algorithm, Base64.getEncoder().encodeToString(checksum.getChecksumBytes()));
  }

  private static Sent send(byte[] content, BodyMode mode, ChecksumAlgorithm algorithm)
      throws IOException {
    SdkHttpRequest request =
        SdkHttpRequest.builder()
            .method(SdkHttpMethod.PUT)
            .uri(URI.create("https://h/b/k"))
            .putHeader("Content-Length", Integer.toString(content.length))
            .build();
    SignedRequest signed =
        SdkSigning.sign(
            request,
            content,
            options -> {
              options
                  .putProperty(AwsV4HttpSigner.CHUNK_ENCODING_ENABLED, mode.isChunked())
                  .putProperty(
                      AwsV4HttpSigner.PAYLOAD_SIGNING_ENABLED,
                      mode == BodyMode.SHA256 || mode.hasSignedChunks());
              if (mode != BodyMode.SIGNED_CHUNKS) {
                options.putProperty(
                    AwsV4HttpSigner.CHECKSUM_ALGORITHM,
                    DefaultChecksumAlgorithm.fromValue(algorithm.name()));
              }
            });
    return new Sent(
        SdkRequests.received(signed.request()),
        signed.payload().orElseThrow().newStream().readAllBytes());
  }

  private static byte[] receive(RequestHead head, byte[] wire, long splits) {
    return drain(
        new BodyVerifier(
            Operation.of(head).payload(), SdkSigning.verify(head, SdkSigning.NOW).chunks()),
        wire,
        splits);
  }

  private static byte[] drain(BodyVerifier verifier, byte[] wire, long splits) {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    Random random = new Random(splits);
    for (int at = 0; at < wire.length; ) {
      int length =
          Math.min(wire.length - at, 1 + random.nextInt(random.nextBoolean() ? 5 : wire.length));
      verifier.feed(
          ByteBuffer.wrap(wire, at, length),
          (start, end) -> content.write(wire, start, end - start));
      at += length;
    }
    verifier.finish();
    return content.toByteArray();
  }
}
