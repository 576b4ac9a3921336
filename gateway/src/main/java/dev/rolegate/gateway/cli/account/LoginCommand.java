package dev.rolegate.gateway.cli.account;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.admin.session.ProviderSignIns;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.client.AdminClient;
import dev.rolegate.gateway.cli.client.LoginFile;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Prompts;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.gateway.support.problem.Problem;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "login",
    description =
        "Act as yourself for 12 hours, by approving a code in the console. The browser can be on"
            + " any machine.",
    footer = "  rolegate login https://rolegate.example.com --profile rolegate")
public final class LoginCommand implements Callable<Integer> {
  private static final int POLL_MILLIS = 1000;

  /** A gateway that restarts, or a network that drops out, gets this many polls to come back. */
  private static final int MAX_FAILED_POLLS = 30;

  @Parameters(
      arity = "0..1",
      paramLabel = "URL",
      description = "The console's address. Default: ROLEGATE_URL, or that of the last login.")
  @Nullable String address;

  @Option(
      names = "--profile",
      paramLabel = "NAME",
      description = "Write this profile for aws-cli and the SDKs, without asking.")
  @Nullable String profile;

  @Mixin final AdminApiOptions remote = new AdminApiOptions();

  @Override
  public Integer call() throws InterruptedException {
    if (profile != null) {
      AwsProfile.checkName(profile);
    }
    Optional<LoginFile> last = lastLogin();
    String url =
        Optional.ofNullable(address)
            .or(
                () ->
                    Optional.ofNullable(System.getenv(AdminEnv.ADMIN_URL))
                        .filter(value -> !value.isBlank()))
            .or(() -> last.map(LoginFile::url))
            .or(() -> remote.variable(AdminEnv.ADMIN_URL))
            .orElseThrow(
                () -> Problem.invalid("give the console's address: rolegate login https://HOST"))
            .replaceFirst("/(#.*)?$", "");
    if (!ProviderSignIns.isOrigin(url)) {
      throw Problem.invalid("the console's address must be such as https://rolegate.example.com");
    }
    Path ca =
        Optional.ofNullable(remote.ca(url))
            .or(() -> last.filter(login -> login.url().equals(url)).map(LoginFile::ca))
            .map(Path::toAbsolutePath)
            .orElse(null);
    AdminClient gateway = new AdminClient(url, null, "", ca);
    JsonNode begun =
        gateway.call(
            "POST", "/login/start", Map.of(), JsonTrees.object("client", describeThisRun()));
    if (!IdentityProvider.isSafe(URI.create(url))) {
      remote.out.note("warning: this is plain HTTP, so others on the network can take your login.");
    }
    remote.out.note(
        "Open "
            + url
            + "/#/login in any browser, and enter the code "
            + begun.path("code").asText());

    ObjectNode answer = awaitApproval(gateway, begun.path("secret").asText());
    LoginFile login =
        LoginFile.of(
            answer.setAll(
                JsonTrees.object(
                    "url",
                    url,
                    "endpoint_url",
                    KeyFormat.endpointOf(answer, url),
                    "ca_bundle",
                    ca)));
    if (!(login.endpointUrl() + login.region()).matches("[!-~]+")) {
      throw Problem.unavailable(url + " answered with an endpoint or a region that is not valid");
    }
    login.write();
    last.ifPresent(old -> LogoutCommand.end(old, remote.out));
    remote.out.say(
        JsonTrees.object(
            "account",
            login.account(),
            "expires_at",
            login.expiresAt(),
            "endpoint_url",
            login.endpointUrl()),
        "You are logged in as " + login.account() + " until " + login.expiresAt() + ".");
    if (AdminApiOptions.hasKeyInEnvironment()) {
      remote.out.note(
          "warning: AWS_ACCESS_KEY_ID is set, and commands use that key until you unset it.");
    }
    offer(new AwsProfile(requireNonNullElse(profile, "rolegate"), login));
    return 0;
  }

  private void offer(AwsProfile wanted) throws InterruptedException {
    if (profile != null
        || wanted.isWritten()
        || (Prompts.hasTerminal()
            && Prompts.confirms(
                "Add the profile " + wanted.name() + " to " + AwsProfile.file() + "? [y/N] ",
                "y"))) {
      wanted.write();
      remote.out.note("Try: aws s3 ls --profile " + wanted.name());
    } else {
      remote.out.note(
          "For aws-cli and the SDKs, log in with --profile NAME, or add this to "
              + AwsProfile.file()
              + ":");
      wanted.text().lines().forEach(remote.out::note);
    }
  }

  private static ObjectNode awaitApproval(AdminClient gateway, String secret)
      throws InterruptedException {
    for (int failed = 0; ; ) {
      Thread.sleep(POLL_MILLIS);
      try {
        JsonNode answer =
            gateway.call("POST", "/login/finish", Map.of(), JsonTrees.object("secret", secret));
        if (answer.path("approved").asBoolean()) {
          return (ObjectNode) answer;
        }
        failed = 0;
      } catch (Problem problem) {
        boolean passing =
            problem.type() == Problem.Type.UNAVAILABLE || problem.type() == Problem.Type.TOO_MANY;
        if (!passing || ++failed > MAX_FAILED_POLLS) {
          throw problem;
        }
      }
    }
  }

  /** A new login replaces a damaged file. */
  static Optional<LoginFile> lastLogin() {
    try {
      return LoginFile.read();
    } catch (Problem damaged) {
      return Optional.empty();
    }
  }

  private static String describeThisRun() {
    String host;
    try {
      host = InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      host = "an unnamed machine";
    }
    return "rolegate on %.100s, as %.50s"
        .formatted(host, System.getProperty("user.name"))
        .replaceAll("[^ -~]", "?");
  }
}
