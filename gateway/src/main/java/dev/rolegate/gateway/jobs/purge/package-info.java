/**
 * Destroys deleted buckets when their time has come: {@link
 * dev.rolegate.gateway.jobs.purge.BucketPurger}.
 */
@NullMarked
package dev.rolegate.gateway.jobs.purge;

import org.jspecify.annotations.NullMarked;
