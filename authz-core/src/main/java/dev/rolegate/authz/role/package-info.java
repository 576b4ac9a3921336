/** The fixed catalogue of roles and permissions. Start at {@link dev.rolegate.authz.role.Role}. */
@NullMarked
package dev.rolegate.authz.role;

import org.jspecify.annotations.NullMarked;
