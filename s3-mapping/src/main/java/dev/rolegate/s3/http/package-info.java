/**
 * A request's head, decoded once into a {@link dev.rolegate.s3.http.RequestHead}. Header values and
 * raw targets are strings of one char a byte, as they come off the wire.
 */
@NullMarked
package dev.rolegate.s3.http;

import org.jspecify.annotations.NullMarked;
