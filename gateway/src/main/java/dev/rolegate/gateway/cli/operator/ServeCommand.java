package dev.rolegate.gateway.cli.operator;

import dev.rolegate.gateway.config.Setting;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.config.Sources;
import dev.rolegate.gateway.server.Gateway;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "serve",
    description = {
      "Run the gateway.",
      "Each flag is also an environment variable (--data-dir is ROLEGATE_DATA_DIR) and a key of the"
          + " configuration file. A flag overrides a variable, and a variable overrides the file."
    },
    footer = {"  rolegate serve", "  rolegate serve --backend http://127.0.0.1:9100"})
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class ServeCommand implements Callable<Integer> {
  private CommandSpec spec;

  @Option(names = "--config", paramLabel = "FILE", description = "A YAML or JSON file of settings.")
  @Nullable Path config;

  @Override
  public Integer call() throws InterruptedException {
    Map<Setting, String> flags = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      OptionSpec given = spec.commandLine().getParseResult().matchedOption(setting.flag());
      if (given != null) {
        flags.put(setting, String.join(",", given.stringValues()));
      }
    }
    Sources sources = new Sources(flags, System.getenv(), config);
    // Logback reads this when the first logger is created, which happens after this line.
    System.setProperty("rolegate.log-level", Settings.logLevel(sources));
    Settings settings = Settings.from(sources);

    Gateway gateway = new Gateway(settings, Clock.systemUTC());
    Runtime.getRuntime().addShutdownHook(new Thread(gateway::closeInTime, "shutdown"));
    Gateway.Endpoints endpoints = gateway.start();
    // Printed in one write, for scripts that wait for it.
    spec.commandLine()
        .getOut()
        .printf(
            "Rolegate is ready, in front of %s.%n  S3:        %s%n  Admin API: %s%n  Console:   run"
                + " `rolegate console`%s%n",
            endpoints.store(),
            endpoints.s3Url(),
            endpoints.adminUrl(),
            Files.exists(endpoints.adminEnv())
                ? "%n  Admin key: %s".formatted(endpoints.adminEnv())
                : "");
    new CountDownLatch(1).await();
    return 0;
  }

  /** Makes a flag of each setting. */
  @Spec
  void declareFlags(CommandSpec command) {
    spec = command;
    Stream.of(Setting.values())
        .filter(Setting::isFlag)
        .map(ServeCommand::flagOf)
        .forEach(command::addOption);
  }

  private static OptionSpec flagOf(Setting setting) {
    OptionSpec.Builder flag =
        OptionSpec.builder(setting.flag())
            .paramLabel(setting.label())
            .description(setting.help())
            .type(setting.isList() ? String[].class : String.class);
    return (setting.isSwitch() ? flag.arity("0..1").fallbackValue("true") : flag).build();
  }
}
