package dev.rolegate.gateway.config;

import dev.rolegate.s3.signature.Credentials;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * An existing store to front.
 *
 * @param credentials null if they come from the AWS SDK's chain
 */
public record Backend(URI endpoint, String region, @Nullable Credentials credentials) {}
