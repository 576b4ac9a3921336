/**
 * XML in three forms: {@link dev.rolegate.s3.xml.Element} trees for what clients send and the
 * gateway writes, and {@link dev.rolegate.s3.xml.XmlFilter} for the store's answers as they stream.
 */
@NullMarked
package dev.rolegate.s3.xml;

import org.jspecify.annotations.NullMarked;
