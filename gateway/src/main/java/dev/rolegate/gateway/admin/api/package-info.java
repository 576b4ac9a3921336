/**
 * The admin API, independent of HTTP. {@link dev.rolegate.gateway.admin.api.ApiRoutes} lists the
 * routes. Their requests and responses are records, from which both the JSON and the OpenAPI
 * document are generated.
 */
@NullMarked
package dev.rolegate.gateway.admin.api;

import org.jspecify.annotations.NullMarked;
