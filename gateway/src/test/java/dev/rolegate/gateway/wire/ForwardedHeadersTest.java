package dev.rolegate.gateway.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.gateway.config.Network;
import dev.rolegate.s3.http.Headers;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForwardedHeadersTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10.128.0.1|1.1.1.1|10.128.0.1|",
        "10.0.0.1|9.9.9.9, 1.1.1.1, 10.127.0.2|1.1.1.1|public.example",
        "10.0.0.1|1.1.1.1, example.com|10.0.0.1|public.example",
        "10.0.0.1|::2|0:0:0:0:0:0:0:2|public.example",
        "a00::1|1.1.1.1|a00:0:0:0:0:0:0:1|"
      })
  void onlyATrustedPeerIsBelieved(String peer, String hops, String client, String host) {
    ForwardedHeaders forwarded =
        ForwardedHeaders.of(
            Headers.of(
                Map.of("x-forwarded-for", hops, "x-forwarded-host", "public.example, inner")
                    .entrySet()),
            Network.literal(peer).orElseThrow(),
            List.of(new Network(Network.literal("10.0.0.0").orElseThrow(), 9)));

    assertThat(forwarded.client().getHostAddress()).isEqualTo(client);
    assertThat(forwarded.host()).isEqualTo(host);
  }
}
