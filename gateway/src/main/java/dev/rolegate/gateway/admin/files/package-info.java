/**
 * What the console's Files page needs to use the S3 port from a browser. {@link
 * dev.rolegate.gateway.admin.files.Presigner} signs its requests, and {@link
 * dev.rolegate.gateway.admin.files.FileRights} says which controls it shows.
 */
@NullMarked
package dev.rolegate.gateway.admin.files;

import org.jspecify.annotations.NullMarked;
