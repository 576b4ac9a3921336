/**
 * Certificates: {@link dev.rolegate.gateway.wire.tls.ServerCertificate} for both ports, and {@link
 * dev.rolegate.gateway.wire.tls.Certificates} for whom to trust.
 */
@NullMarked
package dev.rolegate.gateway.wire.tls;

import org.jspecify.annotations.NullMarked;
