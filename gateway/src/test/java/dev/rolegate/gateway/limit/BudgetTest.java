package dev.rolegate.gateway.limit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BudgetTest {
  @Test
  void largeSharesCompeteAndSmallOnesAlwaysFit() {
    Budget budget = new Budget(100, 10);
    Budget.Share large = budget.share();
    Budget.Share other = budget.share();

    assertThat(large.grow(110)).isTrue();
    assertThat(other.grow(10)).isTrue();
    assertThat(other.grow(1)).isFalse();

    large.release();
    assertThat(other.grow(100)).isTrue();
    assertThat(other.grow(1)).isFalse();
  }
}
