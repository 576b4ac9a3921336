package dev.rolegate.s3.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AddressingTest {
  private final Addressing addressing =
      new Addressing(List.of("example.com", "s3.example.com"), "gate.example.com:8443");

  @ParameterizedTest
  @CsvSource({
    "b.s3.example.com, b, x/y",
    "My.Dots.S3.example.com.:9000, my.dots, x/y",
    "b.example.com, b, x/y",
    "s3.example.com, x, y",
    "gate.example.com, x, y",
    "bexample.com, x, y",
    "[::1]:9000, x, y",
    "127.0.0.1, x, y"
  })
  void theLongestDomainDecides(String host, String bucket, String key) {
    RequestHead head =
        RequestHead.parse("GET", "/x/y", Headers.of(List.of()), addressing.of(host, null));

    assertThat(List.of(head.bucket(), head.key())).containsExactly(bucket, key);
  }

  @Test
  void onlyHostsOfTheSameBucketCanHaveBeenSigned() {
    assertThat(addressing.of("inside:9000", null).signable())
        .containsExactly("inside:9000", "gate.example.com:8443");
    assertThat(addressing.of("b.example.com", null).signable()).containsExactly("b.example.com");
    assertThat(addressing.of("a.example.com", "b.example.com").signable())
        .containsExactly("b.example.com");
  }
}
