package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.state.IterationTotals;
import dev.rolegate.gateway.state.Verification;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Runs or resumes the comparison of a transfer's two sides, and saves the findings. Blocks. */
final class VerificationJob {
  private static final int MAX_DIFFERENCES = 1000;

  private final TransferRun run;
  private final Verification verification;
  private final OrderedWorkQueue<Optional<ObjectComparison.Verdict>> queue;
  private final Map<String, Long> reasons;
  private final List<Verification.Difference> differences;
  private String lastKey;
  private IterationTotals.Count equal;
  private IterationTotals.Count different;
  private long fingerprint;

  VerificationJob(TransferRun run, Verification verification) {
    // Stores sort keys differently from U+D800 up, so resuming after such a key could skip others.
    Verification.Findings start =
        verification.findings().lastKey().chars().anyMatch(c -> c >= Character.MIN_SURROGATE)
            ? Verification.Findings.NONE
            : verification.findings();
    this.run = run;
    this.verification = verification;
    this.reasons = new TreeMap<>(start.reasons());
    this.differences = new ArrayList<>(start.differences());
    this.lastKey = start.lastKey();
    this.equal = start.equal();
    this.different = start.different();
    this.fingerprint = start.fingerprint();
    this.queue =
        new OrderedWorkQueue<>(
            run,
            (pair, verdict) -> verdict.ifPresent(found -> count(pair, found)),
            this::saveProgress);
  }

  void perform() {
    run.attempt(
            this::compare,
            (why, nextAt) -> verification.at(Verification.State.RUNNING, why, nextAt, findings(0)),
            why -> verification.at(Verification.State.FAILED, why, run.services.now(), findings(0)))
        .ifPresent(this::save);
  }

  private Verification compare() {
    TransferPermissions permissions =
        TransferPermissions.ofVerification(run, verification.accountId());
    PairedListing listing = new PairedListing(run, permissions, lastKey, true);
    for (PairedListing.Pair pair = listing.next(); pair != null; pair = listing.next()) {
      compare(pair, permissions);
    }
    queue.drain();
    return verification.at(
        different.objects() == 0 ? Verification.State.EQUAL : Verification.State.DIFFERENT,
        null,
        run.services.now(),
        findings(0));
  }

  private void compare(PairedListing.Pair pair, TransferPermissions permissions) {
    Optional<ObjectComparison.Verdict> listed =
        ObjectComparison.byListing(pair.source(), pair.destination(), verification.byBytes());
    if (listed.isPresent() && permissions.sees(pair.key())) {
      queue.add(pair, listed);
      return;
    }
    queue.submit(
        pair,
        moved ->
            ObjectCalls.perform(
                run,
                permissions,
                TransferEvents.Act.READ,
                pair.key(),
                moved,
                calls -> new ObjectComparison(calls, verification.byBytes()).perform(pair),
                failed ->
                    Optional.of(
                        ObjectComparison.Verdict.different(
                            "it could not be compared: " + failed.reason()))));
  }

  private void count(PairedListing.Pair pair, ObjectComparison.Verdict verdict) {
    lastKey = pair.key();
    fingerprint += verdict.fingerprint();
    if (verdict.difference() == null) {
      equal = equal.plus(pair.count());
      return;
    }
    different = different.plus(pair.count());
    IterationCounter.addReason(reasons, verdict.difference());
    if (differences.size() < MAX_DIFFERENCES) {
      differences.add(new Verification.Difference(pair.key(), verdict.difference()));
    }
  }

  /** Halves the byte count, because each byte is read on both sides. */
  private void saveProgress() {
    save(
        verification.at(
            Verification.State.RUNNING,
            null,
            verification.nextAt(),
            findings(queue.bytesInProgress() / 2)));
  }

  private void save(Verification now) {
    run.services.acts().transfers().verifications().report(run.transfer.id(), now);
  }

  private Verification.Findings findings(long bytesAhead) {
    return new Verification.Findings(
        lastKey,
        equal,
        different,
        bytesAhead,
        new TreeMap<>(reasons),
        List.copyOf(differences),
        fingerprint);
  }
}
