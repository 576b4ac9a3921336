package dev.rolegate.gateway;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.rolegate");

  @Test
  void importsRunOneWay() {
    slices().matching("dev.rolegate.(**)").should().beFreeOfCycles().check(ALL);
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
        .resideInAnyPackage(
            "..s3port..",
            "..authorize..",
            "..forward..",
            "..exchange..",
            "..identity..",
            "..observe..",
            "..gateway.audit..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..gateway.state..", "java.sql..", "org.jdbi..")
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
