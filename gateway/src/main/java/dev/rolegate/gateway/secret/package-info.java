/**
 * Secrets at rest: the {@link dev.rolegate.gateway.secret.Vault} seals them under the master key.
 */
@NullMarked
package dev.rolegate.gateway.secret;

import org.jspecify.annotations.NullMarked;
