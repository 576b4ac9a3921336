/**
 * The XML that clients send. Each document is parsed, checked and written afresh, so the store
 * reads what the gateway read.
 */
@NullMarked
package dev.rolegate.s3.document;

import org.jspecify.annotations.NullMarked;
