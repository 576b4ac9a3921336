/**
 * Secrets at rest: the {@link dev.rolegate.gateway.state.secret.SecretCipher} seals them under the
 * master key.
 */
@NullMarked
package dev.rolegate.gateway.state.secret;

import org.jspecify.annotations.NullMarked;
