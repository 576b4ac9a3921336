/**
 * Secrets at rest. The {@link dev.rolegate.gateway.state.secret.SecretCipher} encrypts them under
 * the master key.
 */
@NullMarked
package dev.rolegate.gateway.state.secret;

import org.jspecify.annotations.NullMarked;
