/**
 * Destroys deleted buckets once their purge time has passed: {@link
 * dev.rolegate.gateway.jobs.purge.BucketPurger}.
 */
@NullMarked
package dev.rolegate.gateway.jobs.purge;

import org.jspecify.annotations.NullMarked;
