package dev.rolegate.gateway.admin.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One page of a list. The token holds the sort key of the last item, so pages neither skip nor
 * repeat items while the list changes, and a token reveals nothing beyond its page.
 */
record ListPage<A>(List<A> items, @Nullable String nextPageToken) {
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_LIMIT = 1000;

  /**
   * The page that the call asks for.
   *
   * @param sortKey distinct for each item
   */
  static <T, A> ListPage<A> of(
      ApiCall call, Stream<T> all, Function<T, String> sortKey, Function<T, A> view) {
    int limit = limit(call);
    String after = call.parameter("page_token").map(ListPage::decode).orElse("");
    List<Map.Entry<String, T>> rest =
        all.map(item -> Map.entry(sortKey.apply(item), item))
            .filter(entry -> entry.getKey().compareTo(after) > 0)
            .sorted(Map.Entry.comparingByKey())
            .limit(limit + 1L)
            .toList();
    String token =
        rest.size() > limit
            ? Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(rest.get(limit - 1).getKey().getBytes(UTF_8))
            : null;
    return new ListPage<>(
        rest.stream().limit(limit).map(entry -> view.apply(entry.getValue())).toList(), token);
  }

  /**
   * The resources of that type which the caller may view, by name; of one project if the call names
   * it, and only those whose name has its {@code search} text.
   */
  static <T extends Resource, A> ListPage<A> ofVisible(
      ApiCall call, Class<T> type, BiFunction<Actor, T, A> view) {
    return ofVisible(call, type, resource -> true, view);
  }

  static <T extends Resource, A> ListPage<A> ofVisible(
      ApiCall call, Class<T> type, Predicate<T> wanted, BiFunction<Actor, T, A> view) {
    Actor actor = call.actor();
    Optional<String> project = call.parameter("project").map(Kind.PROJECT::qualify);
    Id projectId = project.flatMap(actor::find).map(Resource::id).orElse(null);
    if (project.isPresent() && actor.mayView(actor.tenant())) {
      actor.named(Project.class, project.get());
    }
    Stream<T> visible =
        actor
            .visible(type)
            .filter(wanted)
            .filter(
                resource ->
                    call.finds(
                        actor.nameOf(resource).substring(resource.kind().word().length() + 1)))
            .filter(
                resource ->
                    project.isEmpty()
                        || (projectId != null && projectId.equals(resource.projectId())));
    return of(call, visible, actor::nameOf, resource -> view.apply(actor, resource));
  }

  static int limit(ApiCall call) {
    String text = call.parameter("limit").orElse(Integer.toString(DEFAULT_LIMIT));
    if (!text.matches("[1-9][0-9]{0,3}") || Integer.parseInt(text) > MAX_LIMIT) {
      throw Problem.invalid("limit must be 1 to " + MAX_LIMIT);
    }
    return Integer.parseInt(text);
  }

  private static String decode(String token) {
    try {
      return new String(Base64.getUrlDecoder().decode(token), UTF_8);
    } catch (IllegalArgumentException e) {
      throw Problem.invalid("page_token must be the next_page_token of an earlier page");
    }
  }
}
