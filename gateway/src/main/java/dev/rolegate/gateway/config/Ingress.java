package dev.rolegate.gateway.config;

import dev.rolegate.s3.http.Addressing;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How clients reach the S3 port.
 *
 * @param domains the domains for virtual-hosted bucket names
 * @param publicUrl null unless it is configured
 */
public record Ingress(List<String> domains, @Nullable URI publicUrl, List<Network> trustedProxies) {
  public Addressing addressing() {
    return new Addressing(domains, publicUrl == null ? null : publicUrl.getAuthority());
  }
}
