package dev.rolegate.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.ModelException;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.problem.Suggestion;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One signed route.
 *
 * @param path with {@code {id}} where it takes an id or a name
 * @param parameters the query parameters that it takes; any other is an error
 * @param body the record that its body is read into, if it has one
 * @param answer the record that it answers with, or lists if {@code paged}; null for a 204
 */
public record Route(
    String method,
    String path,
    String summary,
    List<String> parameters,
    @Nullable Class<?> body,
    @Nullable Class<?> answer,
    boolean paged,
    Function<Call, Object> action) {

  static <A> Route get(String path, String summary, Class<A> answer, Function<Call, A> action) {
    return new Route("GET", path, summary, List.of(), null, answer, false, action::apply);
  }

  static <A> Route list(
      String path, String summary, Class<A> item, Function<Call, Page<A>> action) {
    return new Route(
        "GET", path, summary, List.of("limit", "page_token"), null, item, true, action::apply);
  }

  static <B, A> Route post(
      String path, String summary, Class<B> body, Class<A> answer, BiFunction<Call, B, A> action) {
    return new Route(
        "POST",
        path,
        summary,
        List.of(),
        body,
        answer,
        false,
        call -> action.apply(call, call.body(body)));
  }

  /** A POST without a body. */
  static <A> Route act(String path, String summary, Class<A> answer, Function<Call, A> action) {
    return new Route("POST", path, summary, List.of(), null, answer, false, action::apply);
  }

  static <B, A> Route put(
      String path, String summary, Class<B> body, Class<A> answer, BiFunction<Call, B, A> action) {
    return new Route(
        "PUT",
        path,
        summary,
        List.of(),
        body,
        answer,
        false,
        call -> action.apply(call, call.body(body)));
  }

  static Route delete(String path, String summary, Function<Call, Object> action) {
    return new Route("DELETE", path, summary, List.of(), null, null, false, action);
  }

  Route taking(String... more) {
    return new Route(
        method,
        path,
        summary,
        Stream.concat(Stream.of(more), parameters.stream()).toList(),
        body,
        answer,
        paged,
        action);
  }

  /** Performs the call, and gives its answer unless that is a 204. Blocks. */
  public Optional<JsonNode> perform(Call call) {
    for (String name : call.query().keySet()) {
      // A misspelled dry_run must not make a real run.
      if (!parameters.contains(name)) {
        throw Problem.invalid(
            "unknown parameter \""
                + name
                + "\""
                + Suggestion.didYouMean(name, parameters.stream()));
      }
    }
    try {
      Object result = action.apply(call);
      return answer == null ? Optional.empty() : Optional.of(Records.toJson(result));
    } catch (ModelException e) {
      throw Problem.of(e);
    }
  }
}
