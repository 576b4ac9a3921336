package dev.rolegate.authz.model;

import java.time.Instant;

/**
 * A sign-in that can be ended by itself. Its sessions depend on it, and end when it is removed.
 *
 * @param client what was signed in, in that program's own words
 */
public record Login(Id id, Id accountId, String client, Instant expiresAt) implements Entity {}
