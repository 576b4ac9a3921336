package dev.rolegate.gateway.admin.api;

import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentParser;
import dev.rolegate.gateway.support.text.Durations;
import dev.rolegate.gateway.wire.ReceivedRequest;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One authenticated call.
 *
 * @param id the value of {@code {id}} in the route's path
 * @param text the body, as JSON or YAML
 * @param received null if the call did not come over HTTP
 */
public record ApiCall(
    Management management,
    Requester requester,
    String id,
    Map<String, String> query,
    String text,
    @Nullable ReceivedRequest received) {

  Actor actor() {
    return management.actor(requester);
  }

  /** The caller, even under a boundary. */
  Actor self() {
    return management.self(requester);
  }

  <T> T change(Management.Act<T> act) {
    return management.change(requester, act);
  }

  <B> B body(Class<B> type) {
    return RecordJson.read(DocumentParser.parse(text), type);
  }

  Optional<String> parameter(String name) {
    return Optional.ofNullable(query.get(name));
  }

  /** A parameter that is true or false, and false if absent. */
  boolean flag(String name) {
    String value = query.getOrDefault(name, "false");
    if (!value.equals("true") && !value.equals("false")) {
      throw Problem.invalid("the parameter " + name + " must be true or false");
    }
    return value.equals("true");
  }

  /** Whether the text contains the call's {@code search} parameter, ignoring case. */
  boolean finds(String text) {
    return parameter("search")
        .map(part -> text.toLowerCase(Locale.ROOT).contains(part.toLowerCase(Locale.ROOT)))
        .orElse(true);
  }

  Optional<Long> number(String name) {
    return parameter(name)
        .map(
            text -> {
              if (!text.matches("0*[0-9]{1,18}")) {
                throw Problem.invalid("the parameter " + name + " must be a whole number");
              }
              return Long.valueOf(text);
            });
  }

  @Nullable Instant instant(String name) {
    return parameter(name)
        .map(
            text ->
                Durations.instant(text)
                    .orElseThrow(
                        () ->
                            Problem.invalid(
                                name
                                    + " must be a time with its zone, such as"
                                    + " 2030-01-31T12:00:00Z")))
        .orElse(null);
  }

  /** Leaves out the body, which may hold a secret. */
  @Override
  public String toString() {
    return "a call by " + requester.caller();
  }
}
