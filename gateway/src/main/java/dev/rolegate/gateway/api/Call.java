package dev.rolegate.gateway.api;

import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.text.Documents;
import java.util.Map;
import java.util.Optional;

/**
 * One authenticated call.
 *
 * @param id what stands for {@code {id}} in the route's path
 * @param text the body, as JSON or YAML
 */
public record Call(
    Management management, Caller caller, String id, Map<String, String> query, String text) {
  Actor actor() {
    return management.actor(caller);
  }

  <T> T change(Management.Act<T> act) {
    return management.change(caller, act);
  }

  <B> B body(Class<B> type) {
    return Records.read(Documents.parse(text), type);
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

  /** Leaves out the body, which may hold a secret. */
  @Override
  public String toString() {
    return "a call by " + caller.key();
  }
}
