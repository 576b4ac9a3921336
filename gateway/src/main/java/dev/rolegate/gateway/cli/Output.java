package dev.rolegate.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Prints an answer for people, or as JSON for scripts. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class Output {
  enum Form {
    TEXT,
    JSON
  }

  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "text|json",
      description = "Default: text.")
  Form form = Form.TEXT;

  /** Prints the answer itself, or runs the step that prints it for people. */
  void show(JsonNode answer, Runnable forPeople) {
    if (form == Form.TEXT) {
      forPeople.run();
    } else {
      spec.commandLine().getOut().println(answer.isMissingNode() ? "{}" : answer.toPrettyString());
    }
  }

  void line(String text) {
    spec.commandLine().getOut().println(printable(text));
  }

  /** A remark beside the answer, which a pipe does not get. */
  void note(String text) {
    spec.commandLine().getErr().println(printable(text));
  }

  /** Others' names and keys must not steer the terminal. */
  static String printable(String text) {
    return text.replaceAll("\\p{Cc}", "?");
  }
}
