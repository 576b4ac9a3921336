/**
 * The admin API apart from HTTP: {@link dev.rolegate.gateway.api.Api} lists the routes. Their
 * bodies and answers are records, from which both the JSON and the OpenAPI document are made.
 */
@NullMarked
package dev.rolegate.gateway.api;

import org.jspecify.annotations.NullMarked;
