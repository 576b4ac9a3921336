package dev.rolegate.gateway.support.limit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ByteBudgetTest {
  @Test
  void largeSharesCompeteAndSmallOnesAlwaysFit() {
    ByteBudget budget = new ByteBudget(100, 10);
    ByteBudget.Share large = budget.share();
    ByteBudget.Share other = budget.share();

    assertThat(large.grow(110)).isTrue();
    assertThat(other.grow(10)).isTrue();
    assertThat(other.grow(1)).isFalse();

    large.release();
    assertThat(other.grow(100)).isTrue();
    assertThat(other.grow(1)).isFalse();
  }
}
