/**
 * Request bodies. A {@link dev.rolegate.s3.body.Payload} is what the headers declare about one, and
 * a {@link dev.rolegate.s3.body.BodyVerifier} strips its framing and verifies it against that.
 */
@NullMarked
package dev.rolegate.s3.body;

import org.jspecify.annotations.NullMarked;
