/**
 * Browser form uploads. {@link dev.rolegate.s3.form.FormReader} reads one, and {@link
 * dev.rolegate.s3.form.Form} makes an operation of it.
 */
@NullMarked
package dev.rolegate.s3.form;

import org.jspecify.annotations.NullMarked;
