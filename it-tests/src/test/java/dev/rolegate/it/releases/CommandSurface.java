package dev.rolegate.it.releases;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The commands, flags and flags' words in a completion script, as lines of a {@link Surface}. */
final class CommandSurface {
  private static final Pattern WORDS = Pattern.compile("_option_args=\\((.*)\\) # (\\S+) values");

  private CommandSurface() {}

  static List<String> of(String script) {
    List<String> lines = new ArrayList<>();
    add("rolegate", script, lines);
    return lines;
  }

  private static void add(String command, String script, List<String> lines) {
    String start = "function _picocli_" + command.replace("-", "").replace(' ', '_') + "() {";
    assertThat(script).contains(start);
    int from = script.indexOf(start);
    String function = script.substring(from, script.indexOf("\n}", from));
    lines.add("command " + command);
    Stream.concat(list(function, "flag_opts"), list(function, "arg_opts"))
        .forEach(flag -> lines.add("flag " + command + " " + flag));
    for (Matcher words = WORDS.matcher(function); words.find(); ) {
      String flag = "flag " + command + " " + words.group(2);
      split(words.group(1)).forEach(word -> lines.add(flag + " " + word));
    }
    list(function, "commands").forEach(name -> add(command + " " + name, script, lines));
  }

  private static Stream<String> list(String function, String variable) {
    Matcher value = Pattern.compile("local " + variable + "=(.*)").matcher(function);
    assertThat(value.find()).as("%s in %s", variable, function).isTrue();
    return split(value.group(1));
  }

  private static Stream<String> split(String quoted) {
    return Stream.of(quoted.split("['\" ]+")).filter(word -> !word.isEmpty());
  }
}
