/**
 * The one reader of what people write: access files, configuration files and request bodies, as
 * YAML or JSON. {@link dev.rolegate.gateway.support.text.DocumentParser} gives a tree that knows
 * its lines.
 */
@NullMarked
package dev.rolegate.gateway.support.text;

import org.jspecify.annotations.NullMarked;
