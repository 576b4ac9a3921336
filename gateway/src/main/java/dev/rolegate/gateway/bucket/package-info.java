/**
 * A bucket's life, in which the store and the database must agree. {@link
 * dev.rolegate.gateway.bucket.Buckets} changes both, and the {@link
 * dev.rolegate.gateway.bucket.Purger} works off deleted buckets.
 */
@NullMarked
package dev.rolegate.gateway.bucket;

import org.jspecify.annotations.NullMarked;
