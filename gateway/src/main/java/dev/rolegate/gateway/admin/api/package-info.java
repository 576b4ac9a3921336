/**
 * The admin API apart from HTTP: {@link dev.rolegate.gateway.admin.api.ApiRoutes} lists the routes.
 * Their bodies and answers are records, from which both the JSON and the OpenAPI document are made.
 */
@NullMarked
package dev.rolegate.gateway.admin.api;

import org.jspecify.annotations.NullMarked;
