/**
 * The access model as immutable values. A {@link dev.rolegate.authz.model.World} is one snapshot of
 * it, and a {@link dev.rolegate.authz.model.Draft} makes the next.
 */
@NullMarked
package dev.rolegate.authz.model;

import org.jspecify.annotations.NullMarked;
