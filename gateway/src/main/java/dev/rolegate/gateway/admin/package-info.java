/**
 * The admin port: {@link dev.rolegate.gateway.admin.AdminPort} serves the signed JSON API and the
 * health routes.
 */
@NullMarked
package dev.rolegate.gateway.admin;

import org.jspecify.annotations.NullMarked;
