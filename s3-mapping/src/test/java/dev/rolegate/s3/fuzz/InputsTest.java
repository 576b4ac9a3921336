package dev.rolegate.s3.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class InputsTest {
  @ParameterizedTest
  @EnumSource(Parser.class)
  void theGoodInputsAreAcceptedAndNoCutOfAnyInputIsAFault(Parser parser) {
    assertThat(Inputs.of(parser)).allMatch(parser::accepts);
    assertThat(Inputs.of(parser))
        .allSatisfy(
            input ->
                IntStream.rangeClosed(0, input.length())
                    .forEach(
                        end ->
                            assertThatCode(() -> parser.accepts(input.substring(0, end)))
                                .doesNotThrowAnyException()));
  }
}
