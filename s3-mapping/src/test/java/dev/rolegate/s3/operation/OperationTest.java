package dev.rolegate.s3.operation;

import static dev.rolegate.s3.Requests.operation;
import static dev.rolegate.s3.Requests.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperationTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/b/a+b|a+b|/b/a%2Bb",
        "/b/a%2520b|a%20b|/b/a%2520b",
        "/b/a//b|a//b|/b/a//b",
        "/b//a|/a|/b//a",
        "/b/dir/|dir/|/b/dir/",
        "/b/x=1;2|x=1;2|/b/x%3D1%3B2",
        "/b/e%CC%81|e\u0301|/b/e%CC%81",
        "/b/%e8%a1%a8|表|/b/%E8%A1%A8",
        "/b/.../..a/a.|.../..a/a.|/b/.../..a/a."
      })
  void aKeyIsDecodedOnceAndEncodedAfresh(String target, String key, String path) {
    Operation operation = operation("GET " + target);
    assertThat(operation.key()).isEqualTo(key);
    assertThat(operation.path()).isEqualTo(path);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "GET /b/50%.csv|400 InvalidURI",
        "GET /b/a%2|400 InvalidURI",
        "GET /b/%C0%AF|400 InvalidURI",
        "GET /b/%ED%A0%80|400 InvalidURI",
        "GET http://h/b/k|400 InvalidURI",
        "GET //k|400 InvalidBucketName",
        "GET /b/a/../c|400 InvalidArgument",
        "GET /b/a%2F%2E%2E%2Fc|400 InvalidArgument",
        "GET /b/a%5C..%5Cc|400 InvalidArgument",
        "GET /b/.|400 InvalidArgument",
        "GET /../k|400 InvalidArgument",
        "GET /b/a%00|400 InvalidArgument",
        "GET /b?prefix=a/..|400 InvalidArgument",
        "GET /b/k?versionId=../x|400 InvalidArgument",
        "DELETE /b/k?versionId=|400 InvalidArgument",
        "GET /b?acl&tagging|400 InvalidArgument",
        "GET /b?prefix=a&prefix=b|400 InvalidArgument",
        "GET /b?prefix=a&%70refix=b|400 InvalidArgument",
        "GET /b?list-type=3|400 InvalidArgument",
        "GET /b?max-keys=-1|400 InvalidArgument",
        "GET /b/k?response-content-type=a%0D%0Ab|400 InvalidArgument",
        "PUT /b/k?partNumber=1|400 InvalidArgument",
        "PUT /b/k?uploadId=u|400 InvalidArgument",
        "PUT /b/k?uploadId=u&partNumber=10001|400 InvalidArgument",
        "PUT /b/k?x-amz-acl=public-read|400 AccessControlListNotSupported",
        "PUT /b/k?x-amz-meta-a=b%0D%0Ac:d|400 InvalidArgument",
        "PUT /b/k?X-Amz-Meta-Snowball-Auto-Extract=true|400 InvalidArgument",
        "PUT /minio|400 InvalidBucketName",
        "PUT /Upper|400 InvalidBucketName",
        "PUT /10.0.0.1|400 InvalidBucketName",
        "PUT /a..b|400 InvalidBucketName"
      })
  void refusesBadTargets(String line, String refusal) {
    assertThat(refusal(() -> operation(line))).isEqualTo(refusal);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x-amz-grant-read: id=x|400 AccessControlListNotSupported",
        "x-amz-meta-minio-snowball-prefix: a|400 InvalidArgument",
        "x-amz-meta-snowball_auto_extract: true|400 InvalidArgument",
        "x-amz-write-offset-bytes: 3|501 NotImplemented",
        "x-amz-copy-source: b|400 InvalidArgument",
        "x-amz-copy-source: b/a/%2e%2e/c|400 InvalidArgument",
        "x-amz-copy-source: b/k?acl|400 InvalidArgument",
        "x-amz-checksum-sha512: AAAA|400 InvalidRequest",
        "x-amz-checksum-crc32: AAAA|400 InvalidRequest",
        "content-md5: nonsense|400 InvalidDigest",
        "x-amz-content-sha256: STREAMING-AWS4-ECDSA-P256-SHA256-PAYLOAD|400 InvalidArgument",
        "x-amz-content-sha256: STREAMING-UNSIGNED-PAYLOAD-TRAILER|411 MissingContentLength",
        "x-amz-decoded-content-length: 5|400 InvalidRequest",
        "x-amz-decoded-content-length: -5|400 InvalidArgument",
        "x-amz-trailer: x-amz-checksum-crc32|400 InvalidRequest",
        "content-length: 5368709121|400 EntityTooLarge",
        "transfer-encoding: gzip|400 InvalidRequest"
      })
  void refusesBadHeaders(String header, String refusal) {
    assertThat(refusal(() -> operation("PUT /b/k", header))).isEqualTo(refusal);
  }

  @Test
  void aKeyIsLimitedInBytes() {
    assertThat(operation("GET /b/" + "%C3%A9".repeat(512)).key()).hasSize(512);
    assertThat(refusal(() -> operation("GET /b/a" + "%C3%A9".repeat(512))))
        .isEqualTo("400 KeyTooLongError");
  }

  @Test
  void onlyListedHeadersAndParametersPass() {
    Operation put =
        operation(
            "PUT /b/k?x-id=PutObject&x-amz-meta-q=%C3%A9",
            "X-Amz-Meta-A: 1",
            "x-amz-meta-a: 2",
            "Content-Encoding: aws-chunked,gzip",
            "x-minio-force: 1",
            "x-rgw-x: 1",
            "x-amz-acl: private",
            "Accept-Encoding: br",
            "Range: bytes=0-1",
            "Cookie: c");
    assertThat(put.headers())
        .isEqualTo(
            Map.of(
                "x-amz-meta-a", "1,2", "x-amz-meta-q", "\u00c3\u00a9", "content-encoding", "gzip"));
    assertThat(put.parameters()).isEmpty();

    Operation list = operation("GET /b?list-type=2&v=3&prefix=a%2F;+&allow-unordered=true");
    assertThat(list.parameters()).isEqualTo(Map.of("list-type", "2", "prefix", "a/;+"));
  }

  @Test
  void aCopySourceIsWrittenAfresh() {
    CopySource source =
        operation("PUT /b/k", "x-amz-copy-source: src%2Fa+b%3Fc?versionId=v%2B1").source();
    assertThat(source).isEqualTo(new CopySource("src", "a+b?c", "v+1"));
    assertThat(source.toHeader()).isEqualTo("/src/a%2Bb%3Fc?versionId=v%2B1");
    assertThat(operation("PUT /b/k?tagging", "x-amz-copy-source: src/k").source()).isNull();
  }

  @Test
  void aLinksChecksumIsEnforcedUnlessItIsThatOfNoBytes() {
    assertThat(
            operation(
                    "PUT /b/k?x-amz-checksum-crc32=AAAAAA%3D%3D&x-amz-sdk-checksum-algorithm=CRC32")
                .payload()
                .checksum())
        .isNull();
    assertThat(operation("PUT /b/k?x-amz-checksum-crc32=NSRBwg%3D%3D").payload().checksum().value())
        .isEqualTo("NSRBwg==");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "PUT /b/k|If-None-Match: *|storage.objects.upload",
        "PUT /b/k|If-Match: e|storage.objects.upload storage.objects.download",
        "PUT /b/k|If-None-Match: e|storage.objects.upload storage.objects.download",
        "POST /b/k?uploadId=u|If-Match: e|storage.multipart.create storage.objects.download",
        "PUT /b/k|x-amz-object-lock-legal-hold: ON|storage.objects.upload storage.objects.delete",
        "POST /b/k?uploads&x-amz-object-lock-mode=COMPLIANCE|a: b|storage.multipart.create"
            + " storage.objects.delete",
        "DELETE /b/k|x-amz-bypass-governance-retention: True|storage.objects.delete"
            + " storage.bucket-settings.modify",
        "POST /b?delete|x-amz-bypass-governance-retention: true|storage.objects.delete"
            + " storage.bucket-settings.modify",
        "PUT /b/k?retention|x-amz-bypass-governance-retention: true|storage.objects.upload"
            + " storage.objects.delete storage.bucket-settings.modify"
      })
  void someHeadersNeedMore(String line, String header, String permissions) {
    assertThat(Need.of(operation(line, header)))
        .map(need -> need.permission().id())
        .containsExactly(permissions.split(" ", -1));
  }

  @Test
  void aBypassThatIsNotPlainlyTrueNeverReachesTheStore() {
    assertThat(operation("DELETE /b/k", "x-amz-bypass-governance-retention: 1").headers())
        .isEmpty();
  }
}
