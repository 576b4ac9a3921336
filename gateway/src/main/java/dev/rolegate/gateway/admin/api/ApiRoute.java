package dev.rolegate.gateway.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.ModelException;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.problem.SpellingSuggestion;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
public record ApiRoute(
    String method,
    String path,
    String summary,
    List<String> parameters,
    @Nullable Class<?> body,
    @Nullable Class<?> answer,
    boolean paged,
    Function<ApiCall, Object> action) {

  /**
   * The routes that a caller under a boundary may call, to ask about themselves, and to log in and
   * out.
   */
  private static final Set<String> ABOUT_ONESELF =
      Set.of(
          "/v1/whoami",
          "/v1/whoami/permissions",
          "/v1/check",
          "/v1/what-can",
          "/v1/login-requests/{id}",
          "/v1/login-requests/{id}/approve",
          "/v1/logout",
          "/v1/s3-endpoint",
          "/v1/files/presign",
          "/v1/files/link",
          "/v1/files/rights",
          "/v1/files/versioning");

  static <A> ApiRoute get(
      String path, String summary, Class<A> answer, Function<ApiCall, A> action) {
    return new ApiRoute("GET", path, summary, List.of(), null, answer, false, action::apply);
  }

  static <A> ApiRoute list(
      String path, String summary, Class<A> item, Function<ApiCall, ListPage<A>> action) {
    return new ApiRoute(
        "GET", path, summary, List.of("limit", "page_token"), null, item, true, action::apply);
  }

  static <B, A> ApiRoute post(
      String path,
      String summary,
      Class<B> body,
      Class<A> answer,
      BiFunction<ApiCall, B, A> action) {
    return new ApiRoute(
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
  static <A> ApiRoute act(
      String path, String summary, Class<A> answer, Function<ApiCall, A> action) {
    return new ApiRoute("POST", path, summary, List.of(), null, answer, false, action::apply);
  }

  static <B, A> ApiRoute put(
      String path,
      String summary,
      Class<B> body,
      Class<A> answer,
      BiFunction<ApiCall, B, A> action) {
    return new ApiRoute(
        "PUT",
        path,
        summary,
        List.of(),
        body,
        answer,
        false,
        call -> action.apply(call, call.body(body)));
  }

  static ApiRoute delete(String path, String summary, Function<ApiCall, Object> action) {
    return new ApiRoute("DELETE", path, summary, List.of(), null, null, false, action);
  }

  ApiRoute taking(String... more) {
    return new ApiRoute(
        method,
        path,
        summary,
        Stream.concat(Stream.of(more), parameters.stream()).toList(),
        body,
        answer,
        paged,
        action);
  }

  /** Performs the call, and returns its response, or empty for a 204. Blocks. */
  public Optional<JsonNode> perform(ApiCall call) {
    if (!ABOUT_ONESELF.contains(path)) {
      call.self().requireNoBoundary();
    }
    for (String name : call.query().keySet()) {
      // A misspelled dry_run must not make a real run.
      if (!parameters.contains(name)) {
        throw Problem.invalid(
            "unknown parameter \""
                + name
                + "\""
                + SpellingSuggestion.didYouMean(name, parameters.stream()));
      }
    }
    try {
      Object result = action.apply(call);
      return answer == null ? Optional.empty() : Optional.of(RecordJson.toJson(result));
    } catch (ModelException e) {
      throw Problem.of(e);
    }
  }
}
