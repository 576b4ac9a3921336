/**
 * What goes back to clients: the gateway's own documents, and the store's responses with every
 * detail of the store removed. Start at {@link dev.rolegate.s3.answer.AnswerFilters}.
 */
@NullMarked
package dev.rolegate.s3.answer;

import org.jspecify.annotations.NullMarked;
