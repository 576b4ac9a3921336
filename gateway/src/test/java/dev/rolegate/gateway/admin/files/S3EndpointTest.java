package dev.rolegate.gateway.admin.files;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class S3EndpointTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          https://S3.example.com | false | admin.example.com    | https://s3.example.com   | true
          http://10.0.0.5:9000   | false | admin.example.com    | http://10.0.0.5:9000     | true
          http://127.0.0.1:9000  | true  | Box.example.com:9001 | http://box.example.com:9000 | true
          https://localhost:443  | true  | box:9001             | https://box              | true
          http://127.0.0.1:80    | true  | box                  | http://box               | true
          http://127.0.0.1:443   | true  | box                  | http://box:443           | true
          http://127.0.0.1:9000  | true  | [::1]:9001           | http://[::1]:9000        | false
          http://[::1]:9000      | false | localhost:9001       | http://[::1]:9000        | false
          http://127.0.0.1:9000  | true  | a; script-src *      | http://127.0.0.1:9000    | true
          http://127.0.0.1:9000  | true  | *.example.com        | http://127.0.0.1:9000    | true
          http://127.0.0.1:9000  | true  | a@b/c                | http://127.0.0.1:9000    | true
          http://127.0.0.1:9000  | true  | ''                   | http://127.0.0.1:9000    | true
          """)
  void theConsolesHostIsUsedOnlyIfItIsAPlainNameThatThePortAnswersTo(
      String url, boolean onEveryAddress, String consoleHost, String origin, boolean fits) {
    assertThat(new S3Endpoint(url, onEveryAddress).originFor(consoleHost)).isEqualTo(origin);
    assertThat(S3Endpoint.fitsAPolicy(origin)).isEqualTo(fits);
  }
}
