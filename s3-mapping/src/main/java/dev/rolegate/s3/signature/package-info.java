/**
 * Signature Version 4. {@link dev.rolegate.s3.signature.Claim} is what a request says of its
 * signature, {@link dev.rolegate.s3.signature.Verifier} checks it, and {@link
 * dev.rolegate.s3.signature.Signer} signs requests of our own.
 */
@NullMarked
package dev.rolegate.s3.signature;

import org.jspecify.annotations.NullMarked;
