/**
 * Certificates: {@link dev.rolegate.gateway.tls.ServerCertificate} for both ports, and {@link
 * dev.rolegate.gateway.tls.Certificates} for whom to trust.
 */
@NullMarked
package dev.rolegate.gateway.tls;

import org.jspecify.annotations.NullMarked;
