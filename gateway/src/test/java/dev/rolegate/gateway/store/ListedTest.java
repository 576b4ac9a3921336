package dev.rolegate.gateway.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListedTest {
  @ParameterizedTest
  @CsvSource({
    "6000, 5139, same, true",
    "5170, 5139, other, true",
    "5170, 5139, same, false",
    "5000, 5139, other, true",
    "5100, 5000, other, true",
    "5100, 5139, other, false",
    "4000, 5000, other, false"
  })
  void newerHoldsAcrossStoresThatListWholeSeconds(
      long source, long there, String etag, boolean newer) {
    assertThat(
            new StoreObjects.Listed("k", 1, "\"same\"", Instant.ofEpochMilli(source))
                .isNewerThan(new StoreObjects.Listed("k", 1, etag, Instant.ofEpochMilli(there))))
        .isEqualTo(newer);
  }
}
