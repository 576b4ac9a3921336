/** Small tools that every other part may use. */
@NullMarked
package dev.rolegate.gateway.support;

import org.jspecify.annotations.NullMarked;
