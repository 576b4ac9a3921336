/**
 * Request bodies. A {@link dev.rolegate.s3.body.Payload} is what the head promises of one, and a
 * {@link dev.rolegate.s3.body.BodyVerifier} strips its framing and holds it to that promise.
 */
@NullMarked
package dev.rolegate.s3.body;

import org.jspecify.annotations.NullMarked;
