/** Listings narrowed to a caller's paths: {@link dev.rolegate.s3.listing.NarrowedListing}. */
@NullMarked
package dev.rolegate.s3.listing;

import org.jspecify.annotations.NullMarked;
