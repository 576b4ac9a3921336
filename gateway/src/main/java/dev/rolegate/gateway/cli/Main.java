package dev.rolegate.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.problem.Problem;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code rolegate} command. */
@Command(
    name = "rolegate",
    description = "An S3 gateway in which each key can do only what its roles allow.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    subcommands = {
      ServeCommand.class,
      ApplyCommand.class,
      KeyCommand.class,
      CheckCommand.class,
      BucketCommand.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    CommandLine commandLine =
        new CommandLine(new Main())
            .setOut(new PrintWriter(System.out, true, UTF_8))
            .setErr(new PrintWriter(System.err, true, UTF_8))
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setParameterExceptionHandler(Main::onBadUsage)
            .setExecutionExceptionHandler(Main::onFailure);
    System.exit(commandLine.execute(args));
  }

  private static int onBadUsage(CommandLine.ParameterException e, String[] args) {
    CommandLine command = e.getCommandLine();
    command.getErr().println("rolegate: " + e.getMessage());
    if (!CommandLine.UnmatchedArgumentException.printSuggestions(e, command.getErr())) {
      command.getErr().println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
    }
    return Problem.Type.INVALID.exitCode();
  }

  private static int onFailure(Exception e, CommandLine command, CommandLine.ParseResult parsed)
      throws Exception {
    if (!(e instanceof Problem problem)) {
      throw e;
    }
    command.getErr().println("rolegate: " + Output.printable(problem.getMessage()));
    return problem.type().exitCode();
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"rolegate " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
