package dev.rolegate.gateway;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.rolegate");

  /** The gateway's parts, from the top floor down. */
  private static final List<List<String>> FLOORS =
      List.of(
          List.of("cli"),
          List.of("server"),
          List.of("proxy", "admin", "jobs"),
          List.of("manage"),
          List.of("identity", "store"),
          List.of("state", "wire"),
          List.of("config"),
          List.of("support"));

  @Test
  void importsRunOneWay() {
    slices().matching("dev.rolegate.(**)").should().beFreeOfCycles().check(ALL);
  }

  /** A part imports only from the floors below its own, so the parts of one floor are apart. */
  @Test
  void eachPartStandsOnThoseBelowIt() {
    List<String> above = new ArrayList<>();
    for (List<String> floor : FLOORS) {
      above.addAll(floor);
      for (String part : floor) {
        noClasses()
            .that()
            .resideInAPackage(packagesOf(part))
            .should()
            .dependOnClassesThat(
                resideInAnyPackage(
                        above.stream().map(ArchitectureTest::packagesOf).toArray(String[]::new))
                    .and(resideOutsideOfPackage(packagesOf(part))))
            .check(ALL);
      }
    }
  }

  @Test
  void everyClassOfTheGatewayIsInAPart() {
    classes()
        .that()
        .resideInAPackage("dev.rolegate.gateway..")
        .should()
        .resideInAnyPackage(
            FLOORS.stream()
                .flatMap(List::stream)
                .map(ArchitectureTest::packagesOf)
                .toArray(String[]::new))
        .check(ALL);
  }

  private static String packagesOf(String part) {
    return "dev.rolegate.gateway." + part + "..";
  }

  @Test
  void theModelAndTheProtocolArePure() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.rolegate.authz..", "dev.rolegate.s3..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "java.net..",
            "java.sql..",
            "java.nio.file..",
            "java.nio.channels..",
            "io.vertx..",
            "io.netty..")
        .check(ALL);
  }

  @Test
  void theRequestPathCannotReachTheDatabase() {
    noClasses()
        .that()
        .resideInAnyPackage("..gateway.proxy..", "..gateway.identity..", "..gateway.state.audit..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..gateway.state", "java.sql..", "org.jdbi..")
        .check(ALL);
  }

  @Test
  void onlyOnePackageReachesBelowVertx() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..gateway.wire..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.netty.channel..", "io.netty.handler..")
        .check(ALL);
  }

  @Test
  void onlyOneClassUsesVertxsInternalApi() {
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.VertxInternals(\\$.*)?")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.vertx..impl..", "io.vertx..internal..")
        .check(ALL);
  }
}
