package dev.rolegate.it.releases;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Today's build offers all that each release did. */
class ReleasedSurfaceIT {
  private static Set<String> surface;
  private static Path javaApi;

  @BeforeAll
  static void readTodaysBuild() {
    surface = Surface.of(Program.JAR);
    javaApi = JavaApi.extract(Program.JAR, Scratch.folder().resolve("today.jar"));
  }

  @ParameterizedTest
  @MethodSource("dev.rolegate.it.releases.Release#all")
  void noRouteFieldCommandFlagSettingOrMetricIsGone(Release release) throws IOException {
    List<String> released = Files.readAllLines(release.surface());
    assertThat(released).isNotEmpty();
    assertThat(Surface.breaks(released, surface)).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("dev.rolegate.it.releases.Release#all")
  void noJavaMemberIsGone(Release release) {
    assertThat(JavaApi.breaks(release.javaApi(), javaApi)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "route DELETE /v1/permits/{id}",
        "parameter POST /v1/apply prune",
        "request POST /v1/permits $.role string",
        "response GET /v1/buckets 200 $.items[].name string",
        "response problem $.detail is always there",
        "export $.groups.team.members[].expires_at",
        "event s3.PutObject $.data.key",
        "access-log $.duration_us",
        "output rolegate database restore $.purges_on_hold",
        "command rolegate bucket policy set",
        "flag rolegate serve --max-staleness",
        "flag rolegate key create --format RCLONE",
        "variable ROLEGATE_MASTER_KEY_FILE",
        "variable ROLEGATE_CA_BUNDLE",
        "configuration admin-listen",
        "configuration stores.NAME.secret_key_env",
        "metric rolegate_runs_jobs gauge",
        "metric rolegate_requests_total outcome=\"refused\""
      })
  void theLossOfEachKindOfThingIsNoticed(String line) {
    Set<String> without = new TreeSet<>(surface);
    without.remove(line);
    assertThat(Surface.breaks(surface, without)).containsExactly("gone: " + line);
  }

  @Test
  void onlyANewRouteMayHaveANewRequiredField() {
    Set<String> stricter = new TreeSet<>(surface);
    stricter.add("request POST /v1/permits $.reason is required");
    stricter.add("request POST /v1/novelties $.name is required");
    assertThat(Surface.breaks(surface, stricter))
        .containsExactly("new: request POST /v1/permits $.reason is required");
  }

  @ParameterizedTest
  @MethodSource("dev.rolegate.it.releases.Release#all")
  void theLossOfAJavaMemberIsNoticedInEachPart(Release release) {
    Path without =
        JavaApi.extract(
            Program.JAR,
            Scratch.folder().resolve("without.jar"),
            type -> {
              type.getMethods()
                  .removeIf(each -> each.getName().matches("main|adminUrl|worksAt|reveal|<init>"));
              type.getFields().removeIf(each -> each.getName().equals("LISTEN"));
            });
    assertThat(JavaApi.breaks(release.javaApi(), without))
        .contains(
            "dev.rolegate.authz.model.AccessKey.worksAt METHOD_REMOVED",
            "dev.rolegate.s3.signature.Secret.reveal METHOD_REMOVED",
            "dev.rolegate.gateway.cli.Main.main METHOD_REMOVED",
            "dev.rolegate.gateway.server.Gateway.new CONSTRUCTOR_REMOVED",
            "dev.rolegate.gateway.server.Gateway$Endpoints.adminUrl METHOD_REMOVED",
            "dev.rolegate.gateway.config.Setting.LISTEN FIELD_REMOVED");
  }
}
