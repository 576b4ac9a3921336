/**
 * Creating and deleting buckets, where the store and the database must agree. {@link
 * dev.rolegate.gateway.manage.bucket.BucketProvisioning} changes both.
 */
@NullMarked
package dev.rolegate.gateway.manage.bucket;

import org.jspecify.annotations.NullMarked;
