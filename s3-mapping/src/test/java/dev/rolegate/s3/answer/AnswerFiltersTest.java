package dev.rolegate.s3.answer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.s3.Requests;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlFilter;
import dev.rolegate.s3.xml.XmlParser;
import dev.rolegate.s3.xml.XmlText;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnswerFiltersTest {
  private static final Tenant TENANT = new Tenant(new Id("tenant-1"), "acme");
  private static final Bucket BUCKET =
      Bucket.in(new Project(new Id("project-1"), TENANT.id(), "p"), "b", Instant.EPOCH);
  private static final UploadIds IDS = new UploadIds(new byte[32]);

  private static XmlFilter filter(String line, Element... additions) {
    Operation operation = Requests.operation(line);
    return new AnswerFilters(
            operation,
            BUCKET,
            TENANT,
            IDS,
            "https://gate" + operation.path(),
            "R1",
            markup ->
                StoreErrors.forClient(
                    StoreErrors.read(200, markup), operation, List.of("store.internal")))
        .filter(List.of(additions));
  }

  /** Feeds a byte at a time, which splits every tag and every character. */
  private static String through(XmlFilter filter, String answer) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte b : answer.getBytes(UTF_8)) {
      out.writeBytes(filter.feed(new byte[] {b}));
    }
    filter.finish();
    return out.toString(UTF_8);
  }

  @Test
  void aListingKeepsEveryByteButTheStoresAccount() {
    String listing =
        "<?xml version=\"1.0\"?><L"
            + " xmlns=\"u\"><Contents><Key>表&#x1;&lt;Owner&gt;</Key>%s<OwnerLike/></Contents></L>";

    assertThat(through(filter("GET /b"), listing.formatted("<Owner><ID>store-admin</ID></Owner>")))
        .isEqualTo(
            listing.formatted("<Owner><ID>tenant-1</ID><DisplayName>acme</DisplayName></Owner>"));
  }

  @Test
  void spacesPassAtOnceAndALateErrorIsCleaned() {
    XmlFilter filter = filter("POST /b/k?uploadId=u");

    assertThat(filter.feed("  ".getBytes(UTF_8))).asString(UTF_8).isEqualTo("  ");
    assertThat(
            through(
                filter,
                "<Error><Code>InternalError</Code><Message>store.internal"
                    + " broke</Message><HostId>h</HostId></Error>"))
        .isEqualTo(
            "<Error><Code>InternalError</Code><Message>The store answered"
                + " InternalError.</Message><RequestId>R1</RequestId></Error>");
  }

  @Test
  void refusedKeysJoinEvenAnEmptyResult() {
    assertThat(
            through(
                filter("POST /b?delete", Element.text("Error", "e")),
                "<?xml version=\"1.0\"?><DeleteResult xmlns=\"u\"/>"))
        .isEqualTo(
            "<?xml version=\"1.0\"?><DeleteResult xmlns=\"u\"><Error>e</Error></DeleteResult>");
  }

  @Test
  void aListedUploadIdWorksUnderItsOwnKeyAndBucketOnly() {
    String answer =
        through(
            filter("GET /b?uploads&encoding-type=url"),
            "<L><Upload><UploadId>2~id</UploadId><Key>a +&amp;</Key></Upload></L>");
    String id = XmlText.first(answer, "UploadId").orElseThrow();

    assertThat(answer).contains("<EncodingType>url</EncodingType>", "<Key>a%20%2B%26</Key>");
    assertThat(IDS.forStore(BUCKET.id(), "a +&", id)).isEqualTo("2~id");
    assertThat(Requests.refusal(() -> IDS.forStore(BUCKET.id(), "other", id)))
        .isEqualTo("404 NoSuchUpload");
    assertThat(Requests.refusal(() -> IDS.forStore(new Id("bucket-2"), "a +&", id)))
        .isEqualTo("404 NoSuchUpload");
    assertThat(Requests.refusal(() -> IDS.forStore(BUCKET.id(), "a +&", "2~id")))
        .isEqualTo("404 NoSuchUpload");
  }

  @ParameterizedTest
  @CsvSource({"a+b&amp;, a%2Bb%26", "a%2Bb%26, a%2Bb%26", "opaque[1], opaque[1]"})
  void aNextMarkerIsEncodedIfTheStoreLeftItPlain(String stated, String shown) {
    String listing =
        "<L><EncodingType>url</EncodingType><NextMarker>"
            + stated
            + "</NextMarker><Contents><Key>a%2Bb%26</Key></Contents></L>";

    assertThat(through(filter("GET /b?encoding-type=url"), listing))
        .isEqualTo(
            "<L><EncodingType>url</EncodingType><Contents><Key>a%2Bb%26</Key></Contents><NextMarker>"
                + shown
                + "</NextMarker></L>");
  }

  @Test
  void anEndlessOrCutElementIsAnError() {
    assertThat(
            Requests.refusal(
                () -> filter("GET /b").feed(("<L><Owner>" + "x".repeat(70_000)).getBytes(UTF_8))))
        .isEqualTo("502 BadGateway");
    assertThat(Requests.refusal(() -> through(filter("GET /b"), "<L><Owner><ID>store")))
        .isEqualTo("502 BadGateway");
  }

  @Test
  void usersTextStaysTextInAnError() {
    byte[] document =
        ErrorDocument.of(ErrorCode.ACCESS_DENIED.because("</Message><a>&\u0001"), "R1");
    assertThat(XmlParser.parse(document).textOf("Message")).contains("</Message><a>&\ufffd");
  }
}
