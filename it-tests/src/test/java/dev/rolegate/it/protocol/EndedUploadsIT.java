package dev.rolegate.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An upload that was completed or aborted is gone, for every operation. */
class EndedUploadsIT extends OnEveryStore {
  private String begin() {
    return "uploadId=" + raw("POST", "/d/k?uploads").send().ok().all("UploadId").get(0);
  }

  private static String parts(String etag) {
    return "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>"
        + etag
        + "</ETag></Part></CompleteMultipartUpload>";
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void everyOperationGetsNoSuchUpload(boolean completed) {
    put("source", "x");
    String upload = begin();
    assertThat(raw("GET", "/d/k?" + upload).send().ok().all("Part")).isEmpty();
    String etag =
        raw("PUT", "/d/k?partNumber=1&" + upload).body("part").send().ok().headers().get("etag");
    (completed ? raw("POST", "/d/k?" + upload).body(parts(etag)) : raw("DELETE", "/d/k?" + upload))
        .send()
        .ok();

    assertRefused(
        "404 NoSuchUpload",
        raw("GET", "/d/k?" + upload),
        raw("PUT", "/d/k?partNumber=2&" + upload).body("late"),
        raw("PUT", "/d/k?partNumber=2&" + upload).body(Scratch.bytes(300_000)),
        raw("PUT", "/d/k?partNumber=2&" + upload).header("x-amz-copy-source", bucket + "/source"),
        raw("DELETE", "/d/k?" + upload));
  }

  @Test
  void aPartThatIsOvertakenByTheAbortLeavesNothing() {
    String upload = begin();
    RawRequest part =
        raw("PUT", "/d/k?partNumber=1&" + upload)
            .payloadHash("UNSIGNED-PAYLOAD")
            .length("20000000");
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(part.head());
      wire.write(new byte[19_999_999]);
      raw("DELETE", "/d/k?" + upload).send().ok();
      wire.write(new byte[1]);
      assertThat(wire.read("PUT").outcome()).isEqualTo("404 NoSuchUpload");
    }
    raw("DELETE", "").send().ok();
  }
}
