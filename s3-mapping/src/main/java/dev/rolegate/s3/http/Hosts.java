package dev.rolegate.s3.http;

import java.util.List;

/**
 * What a request's host means.
 *
 * @param bucket the bucket that it names, or the empty string for a path-style request
 * @param signable the hosts that the client may have signed, the likeliest first. All name that
 *     same bucket
 */
public record Hosts(String bucket, List<String> signable) {}
