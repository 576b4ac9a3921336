package dev.rolegate.gateway.config;

import dev.rolegate.s3.signature.Credentials;
import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A store behind the gateway.
 *
 * @param credentials null if they come from the AWS SDK's chain
 * @param ca the certificates to trust; null for the JVM's
 */
public record Backend(
    URI endpoint,
    String region,
    @Nullable Credentials credentials,
    @Nullable Path ca,
    ChecksumMode checksums) {}
