package dev.rolegate.s3.document;

import static dev.rolegate.s3.Requests.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.s3.answer.LocalAnswers;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.XmlParser;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentsTest {
  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  @Test
  void aDeleteListKeepsItsKeysExactlyThroughARewrite() {
    DeleteList list =
        DeleteList.parse(
            bytes(
                """
                <s3:Delete xmlns:s3='urn:x'>
                <s3:Object><s3:Key> a&amp;<![CDATA[<b>]]><!-- c -->&#13;
                表 </s3:Key></s3:Object></s3:Delete>
                """));

    assertThat(list.entries()).map(DeleteList.Entry::key).containsExactly(" a&<b>\r\n表 ");
    assertThat(DeleteList.parse(list.toDocument())).isEqualTo(list);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "<Delete>",
        "<Delete/>",
        "<Delete><Object/></Delete>",
        "<Delete><Object><Key>a</Key><Key>b</Key></Object></Delete>",
        "<Delete><Object><Key>a<Key>b</Key></Key></Object></Delete>",
        "<Delete><Object><Key>a</Key><key>b</key></Object></Delete>",
        "<Delete><Object><Key>a</Key></Object></Delete><Delete/>",
        "<?xml version='1.1'?><Delete><Object><Key>&#1;</Key></Object></Delete>",
        "<!DOCTYPE d [<!ENTITY e 'a'>]><Delete><Object><Key>&e;</Key></Object></Delete>"
      })
  void refusesAnAmbiguousOrMalformedDeleteList(String body) {
    assertThat(refusal(() -> DeleteList.parse(bytes(body)))).isEqualTo("400 MalformedXML");
  }

  @Test
  void documentsAreLimitedInEntriesAndDepth() {
    String entry = "<Object><Key>k</Key></Object>";
    assertThat(DeleteList.parse(bytes("<Delete>" + entry.repeat(1000) + "</Delete>")).entries())
        .hasSize(1000);
    assertThat(
            refusal(() -> DeleteList.parse(bytes("<Delete>" + entry.repeat(1001) + "</Delete>"))))
        .isEqualTo("400 MalformedXML");
    assertThatThrownBy(() -> XmlParser.parse(bytes("<a>".repeat(100_000))))
        .hasMessageContaining("16 levels");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<OutputLocation/>",
        "<Type>SELECT</Type>",
        "<x:SelectParameters xmlns:x='urn:x'/>"
      })
  void aRestoreThatCouldWriteElsewhereIsRefused(String element) {
    byte[] body = bytes("<RestoreRequest><Days>1</Days>" + element + "</RestoreRequest>");
    assertThat(refusal(() -> SettingsDocuments.rewrite(OperationType.RESTORE_OBJECT, body)))
        .isEqualTo("501 NotImplemented");
  }

  @Test
  void aPartListShowsAStoreOnlyTheChecksumsThatItKeeps() {
    PartList parts =
        PartList.parse(
            bytes(
                "<C><Part><PartNumber>1</PartNumber><ETag>e</ETag><ChecksumCRC32>NSRBwg==</ChecksumCRC32></Part></C>"));

    assertThat(new String(parts.toDocument(Set.of()), UTF_8))
        .contains("<ETag>e</ETag>")
        .doesNotContain("Checksum");
    assertThat(PartList.parse(parts.toDocument(Set.of(ChecksumAlgorithm.CRC32)))).isEqualTo(parts);
  }

  @Test
  void anAclIsAcceptedOnlyIfItChangesNothing() {
    Tenant tenant = new Tenant(new Id("tenant-1"), "t");
    byte[] own = LocalAnswers.privateAcl(tenant);

    assertThatCode(() -> SettingsDocuments.checkAcl(own, "tenant-1")).doesNotThrowAnyException();
    assertThat(refusal(() -> SettingsDocuments.checkAcl(own, "tenant-2")))
        .isEqualTo("400 AccessControlListNotSupported");
  }
}
