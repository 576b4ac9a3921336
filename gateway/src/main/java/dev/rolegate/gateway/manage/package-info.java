/**
 * Management actions, each authorized by the same engine as S3 requests. They run through {@link
 * dev.rolegate.gateway.manage.Management}, on worker threads.
 */
@NullMarked
package dev.rolegate.gateway.manage;

import org.jspecify.annotations.NullMarked;
