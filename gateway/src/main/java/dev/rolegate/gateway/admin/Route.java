package dev.rolegate.gateway.admin;

import com.fasterxml.jackson.databind.JsonNode;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One signed route of the API.
 *
 * @param parameters the query parameters that it takes; any other is an error
 * @param action runs on a worker, and gives the answer's body, or null for a 204
 */
record Route(
    HttpMethod method,
    String path,
    List<String> parameters,
    Function<Call, @Nullable JsonNode> action) {}
