package dev.rolegate.s3.condition;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a condition can ask of an object that exists.
 *
 * @param modified null if the store does not tell
 */
public record ObjectState(String etag, @Nullable Instant modified, long size) {}
