/**
 * Pure decisions over one snapshot. {@link dev.rolegate.authz.decision.Decider} answers a question,
 * and {@link dev.rolegate.authz.decision.Delegation} builds the management rules on it.
 */
@NullMarked
package dev.rolegate.authz.decision;

import org.jspecify.annotations.NullMarked;
