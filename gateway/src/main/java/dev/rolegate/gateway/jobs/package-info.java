/**
 * Work that runs in the background, and maintenance of the database. Each job has its own package.
 */
@NullMarked
package dev.rolegate.gateway.jobs;

import org.jspecify.annotations.NullMarked;
