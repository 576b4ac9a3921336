package dev.rolegate.gateway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.cli.access.ApplyCommand;
import dev.rolegate.gateway.cli.access.AuditCommand;
import dev.rolegate.gateway.cli.access.CheckCommand;
import dev.rolegate.gateway.cli.access.ExportCommand;
import dev.rolegate.gateway.cli.access.PermitCommand;
import dev.rolegate.gateway.cli.access.RoleCommand;
import dev.rolegate.gateway.cli.access.WhatCanCommand;
import dev.rolegate.gateway.cli.access.WhoCanCommand;
import dev.rolegate.gateway.cli.account.AuthorizedKeyCommand;
import dev.rolegate.gateway.cli.account.BoundaryCommand;
import dev.rolegate.gateway.cli.account.ConsoleCommand;
import dev.rolegate.gateway.cli.account.CredentialsCommand;
import dev.rolegate.gateway.cli.account.GroupCommand;
import dev.rolegate.gateway.cli.account.KeyCommand;
import dev.rolegate.gateway.cli.account.LoginCommand;
import dev.rolegate.gateway.cli.account.LogoutCommand;
import dev.rolegate.gateway.cli.account.ProjectCommand;
import dev.rolegate.gateway.cli.account.ProviderCommand;
import dev.rolegate.gateway.cli.account.ServiceAccountCommand;
import dev.rolegate.gateway.cli.account.SessionCommand;
import dev.rolegate.gateway.cli.account.TenantCommand;
import dev.rolegate.gateway.cli.account.TrustCommand;
import dev.rolegate.gateway.cli.account.UserCommand;
import dev.rolegate.gateway.cli.account.WhoamiCommand;
import dev.rolegate.gateway.cli.operator.DatabaseCommand;
import dev.rolegate.gateway.cli.operator.MasterKeyCommand;
import dev.rolegate.gateway.cli.operator.RecoverCommand;
import dev.rolegate.gateway.cli.operator.ServeCommand;
import dev.rolegate.gateway.cli.storage.BucketCommand;
import dev.rolegate.gateway.cli.storage.StoreCommand;
import dev.rolegate.gateway.cli.storage.TransferCommand;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.problem.SpellingSuggestion;
import dev.rolegate.gateway.support.text.ControlEscapes;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** The {@code rolegate} command. */
@Command(
    name = "rolegate",
    description = "An S3 gateway in which each key can do only what its roles allow.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    footerHeading = "%nExamples:%n",
    footer = "  rolegate serve",
    versionProvider = Main.Version.class)
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          ServeCommand.class,
          ConsoleCommand.class,
          LoginCommand.class,
          LogoutCommand.class,
          WhoamiCommand.class,
          ApplyCommand.class,
          ExportCommand.class,
          CheckCommand.class,
          WhoCanCommand.class,
          WhatCanCommand.class,
          BucketCommand.class,
          TransferCommand.class,
          StoreCommand.class,
          PermitCommand.class,
          GroupCommand.class,
          UserCommand.class,
          ServiceAccountCommand.class,
          KeyCommand.class,
          AuthorizedKeyCommand.class,
          CredentialsCommand.class,
          TrustCommand.class,
          ProviderCommand.class,
          BoundaryCommand.class,
          SessionCommand.class,
          ProjectCommand.class,
          TenantCommand.class,
          RoleCommand.class,
          AuditCommand.class,
          RecoverCommand.class,
          DatabaseCommand.class,
          MasterKeyCommand.class,
          CompletionCommand.class);

  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine(args.length == 0 ? "" : args[0]).execute(args));
  }

  /**
   * Builds only the named command, because reading every command's annotations would take most of a
   * run.
   */
  static CommandLine commandLine(String first) {
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(type -> requireNonNull(type.getAnnotation(Command.class)).name().equals(first))
            .toList();
    CommandLine commandLine = new CommandLine(new Main());
    (named.isEmpty() || named.contains(CompletionCommand.class) ? COMMANDS : named)
        .forEach(commandLine::addSubcommand);
    return commandLine
        .setOut(new PrintWriter(System.out, true, UTF_8))
        .setErr(new PrintWriter(System.err, true, UTF_8))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Main::onBadUsage)
        .setExecutionExceptionHandler(Main::onFailure);
  }

  private static int onBadUsage(CommandLine.ParameterException e, String[] args) {
    CommandLine command = e.getCommandLine();
    if (String.valueOf(e.getMessage()).equals("Missing required subcommand")) {
      command.usage(command.getErr());
      return Problem.Type.INVALID.exitCode();
    }
    String near = "";
    if (e instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      CommandSpec spec = command.getCommandSpec();
      near =
          SpellingSuggestion.didYouMean(
              unmatched.getUnmatched().get(0),
              Stream.concat(
                  spec.subcommands().keySet().stream(), spec.optionsMap().keySet().stream()));
    }
    command.getErr().println("rolegate: " + Terminal.printable(e.getMessage() + near));
    command.getErr().println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
    return Problem.Type.INVALID.exitCode();
  }

  private static int onFailure(Exception e, CommandLine command, CommandLine.ParseResult parsed) {
    if (!(e instanceof Problem problem)) {
      StringWriter trace = new StringWriter();
      e.printStackTrace(new PrintWriter(trace));
      trace
          .toString()
          .lines()
          .forEach(line -> command.getErr().println(ControlEscapes.inDocument(line)));
      return Problem.Type.FAILED.exitCode();
    }
    command.getErr().println("rolegate: " + Terminal.printable(problem.forOperators()));
    return problem.type().exitCode();
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"rolegate " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
