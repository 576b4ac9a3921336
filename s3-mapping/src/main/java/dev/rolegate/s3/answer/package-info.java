/**
 * What goes back to clients: the gateway's own documents, and the store's answers with everything
 * about the store taken out. Start at {@link dev.rolegate.s3.answer.AnswerFilters}.
 */
@NullMarked
package dev.rolegate.s3.answer;

import org.jspecify.annotations.NullMarked;
