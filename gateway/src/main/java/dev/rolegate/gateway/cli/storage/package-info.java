/** The commands for buckets, their policies, stores and transfers. */
@NullMarked
package dev.rolegate.gateway.cli.storage;

import org.jspecify.annotations.NullMarked;
