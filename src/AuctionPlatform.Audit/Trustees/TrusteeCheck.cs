using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// The part of a verification that concerns trustees: releases, envelopes, void bids and confirmations.
/// </summary>
internal sealed class TrusteeCheck(AuditBundle bundle, FinishedLog log, TrusteePanel panel, Unsealed unsealed)
{
    /// <summary>Adds to the verification of a bundle whose log, openings and receipt have passed.</summary>
    public static Verification Extend(
        Verification result,
        (AuditBundle Bundle, FinishedLog Log, MerkleTree Tree) verified,
        VerifierKey key,
        Receipt? receipt,
        bool allowPartial,
        CancellationToken cancel
    )
    {
        var (bundle, log, tree) = verified;
        var panel = log.State.Terms.Trustees is null ? null : TrusteePanel.Of(bundle.Entries[0]);
        if (panel is null || log.State.Unsealed is not { } unsealed)
        {
            var isBare =
                bundle is { VoidBids: null, Confirmations: null }
                && bundle.Openings.All(opening => opening.Seed is null);
            return isBare
                ? result
                : throw new VerificationException(
                    "No trustee opened the round, but the bundle has a seed, a void bid or a confirmation."
                );
        }

        var check = new TrusteeCheck(bundle, log, panel, unsealed);
        check.CheckReleases(ClosingBody(key, unsealed, tree));
        check.CheckEnvelopes(cancel);
        var unproven = check.CheckVoidBids(allowPartial, cancel);
        check.CheckReceipt(receipt);
        var confirmedBy = check.CheckConfirmations();
        string[] leftOut =
            unproven == 0 ? [] : [$"Void bids: the evidence for {unproven} of them is not in this copy."];
        return result with
        {
            Checked = [.. result.Checked, .. check.Checked(confirmedBy)],
            LeftOut = [.. result.LeftOut, .. leftOut],
            Notes = [.. result.Notes, .. check.Notes(confirmedBy, receipt)],
            ConfirmedBy = confirmedBy,
        };
    }

    public static string ClosingBody(VerifierKey key, Unsealed unsealed, MerkleTree tree) =>
        Checkpoint.Body(key.LogName, unsealed.Round, unsealed.Index, tree.RootAt(unsealed.Index));

    public static string FalselyVoid(Unsealed unsealed, BidPlaced bid) =>
        $"The bid of '{bid.Bidder}' at entry {bid.Index} is sound, and was voided on a false complaint by "
        + $"{Named(Complainers(unsealed, bid.Index))}.";

    public static string Named(IEnumerable<string> trustees) =>
        trustees.Select(id => $"'{id}'").ToList() switch
        {
            [var only] => $"the trustee {only}",
            var all => $"the trustees {string.Join(", ", all[..^1])} and {all[^1]}",
        };

    // Legality has shown that complaints are in rising order.
    private static IEnumerable<string> Complainers(Unsealed unsealed, int index) =>
        unsealed.Releases.Where(release => Holds(release.Complaints, index)).Select(release => release.Trustee);

    private static bool Holds(IReadOnlyList<int> rising, int index) =>
        rising is List<int> list ? list.BinarySearch(index) >= 0 : rising.Contains(index);

    private BidPlaced BidAt(int index) => (BidPlaced)log.Entries[index];

    private void CheckReleases(string closing)
    {
        foreach (var release in unsealed.Releases)
        {
            var key = panel.Keys[panel.Terms.SeatOf(release.Trustee)!.Value];
            if (!key.Signed(Statements.Release(closing, release.Complaints), release.Signature))
            {
                throw new VerificationException(
                    $"The trustee '{release.Trustee}' did not sign this closing with these complaints."
                );
            }
        }
    }

    // A commitment alone is not enough. A node could enter shills with junk envelopes, read the real bids, and then
    // open the one shill that suits it and void the rest.
    private void CheckEnvelopes(CancellationToken cancel)
    {
        foreach (var opening in bundle.Openings)
        {
            cancel.ThrowIfCancellationRequested();
            if (!panel.Gives(BidAt(opening.Index), opening.Amount, opening.Seed))
            {
                throw new VerificationException(
                    $"The opening of entry {opening.Index} has no seed that gives the envelope in the log."
                );
            }
        }
    }

    /// <returns>How many void bids have no evidence in the bundle.</returns>
    private int CheckVoidBids(bool allowPartial, CancellationToken cancel)
    {
        var unproven = new Queue<VoidEvidence>(bundle.VoidBids ?? []);
        var missing = 0;
        foreach (var bid in unsealed.VoidBids)
        {
            cancel.ThrowIfCancellationRequested();
            if (unproven.TryPeek(out var next) && next.Index == bid.Index)
            {
                CheckEvidence(bid, unproven.Dequeue());
            }
            else if (allowPartial)
            {
                missing++;
            }
            else
            {
                throw new VerificationException(
                    $"The bundle lacks the evidence that the bid of '{bid.Bidder}' at entry {bid.Index} is void. "
                        + "If it is a bidder's private copy, ask for a partial verification (--partial)."
                );
            }
        }

        return unproven.TryPeek(out var stray)
            ? throw new VerificationException(
                $"The evidence for entry {stray.Index} is out of order, or of no void bid."
            )
            : missing;
    }

    private void CheckEvidence(VoidBid bid, VoidEvidence evidence)
    {
        var envelope = panel.EnvelopeOf(BidAt(bid.Index), evidence.Envelope);
        var givers = unsealed.Releases.Select(release => release.Trustee).Except(Complainers(unsealed, bid.Index));
        var sealer = new Sealer(panel, bid.Bidder);
        var isWhole =
            evidence.Shares.Select(held => held.Trustee).SequenceEqual(givers)
            && evidence.Shares.All(held =>
                sealer.Matches(envelope, panel.Terms.SeatOf(held.Trustee)!.Value, StrictBase64.Decode(held.Share) ?? [])
            );
        if (!isWhole)
        {
            throw new VerificationException($"The shares given for entry {bid.Index} are not the trustees'.");
        }

        if (ClosedRound.Judge(panel, bid.Bidder, envelope, evidence.Shares).Void != bid.Reason)
        {
            throw new VerificationException(
                $"The log calls the bid of '{bid.Bidder}' at entry {bid.Index} void, as {bid.Reason.Explain()}, "
                    + "but its shares show otherwise."
            );
        }
    }

    /// <summary>A bidder's seed proves its envelope sound, whatever the trustees and the node say.</summary>
    private void CheckReceipt(Receipt? receipt)
    {
        if (receipt?.Seed is null)
        {
            return;
        }

        if (log.Entries[receipt.Index] is not BidPlaced bid || !panel.Gives(bid, receipt.Amount ?? "", receipt.Seed))
        {
            throw new VerificationException("The receipt's seed does not give the envelope in its entry.");
        }

        var voided = unsealed.VoidBids.FirstOrDefault(other => other.Index == bid.Index);
        if (voided is null || Auctioneer.MissesReserve(panel.Opened.Terms, Exact.Parse(receipt.Amount!)) is not null)
        {
            return;
        }

        throw new VerificationException(
            voided.Reason == VoidReason.Unopened
                ? FalselyVoid(unsealed, bid)
                : $"The receipt's seed shows that the bid at entry {bid.Index} is sound, but the node voided it."
        );
    }

    private List<string> CheckConfirmations()
    {
        List<string> confirmedBy = [];
        foreach (var confirmation in bundle.Confirmations ?? [])
        {
            if (confirmedBy.Contains(confirmation.Trustee) || !panel.Accepts(confirmation, bundle.Checkpoint))
            {
                throw new VerificationException(
                    $"The confirmation by '{confirmation.Trustee}' is repeated, "
                        + "or is not a trustee's signature on this log."
                );
            }

            confirmedBy.Add(confirmation.Trustee);
        }

        return confirmedBy;
    }

    private IEnumerable<string> Checked(List<string> confirmedBy)
    {
        yield return $"Release: {Named(unsealed.Releases.Select(release => release.Trustee))} signed this closing; "
            + $"{panel.Threshold} of {panel.Keys.Count} are needed.";
        if (bundle.Openings.Count > 0)
        {
            yield return "Envelopes: each opened bid has a seed that gives exactly the envelope in the log.";
        }

        if (bundle.VoidBids is { Count: > 0 } proven)
        {
            yield return $"Void bids: the trustees' shares show why, for {proven.Count} of {unsealed.VoidBids.Count}.";
        }

        if (confirmedBy.Count > 0)
        {
            var what = log.State.Phase == RoundStatus.Settled ? "the ranking and every payment" : "the cancellation";
            yield return $"Confirmation: {Named(confirmedBy)} verified the full bundle, and confirmed {what}.";
        }
    }

    private IEnumerable<string> Notes(List<string> confirmedBy, Receipt? receipt)
    {
        if (confirmedBy.Count < panel.Threshold)
        {
            yield return $"This copy has {confirmedBy.Count} of the {panel.Threshold} confirmations by trustees that "
                + "it needs. A later export may have more.";
        }

        if (log.State.Phase == RoundStatus.Cancelled)
        {
            yield return "The trustees did open the bids, so they and the operator saw them, but too few were valid.";
        }

        var opened = bundle.Openings.Select(opening => opening.Index).ToHashSet();
        foreach (var release in unsealed.Releases.Where(release => release.Complaints.Any(opened.Contains)))
        {
            yield return $"The trustee '{release.Trustee}' complained falsely: the bid at entry "
                + $"{release.Complaints.First(opened.Contains)} is sound, and opened without its share.";
        }

        // The bidder's own comes first, and then those that rest on a complaint.
        const int mostListed = 20;
        var notable = unsealed.VoidBids.OrderBy(bid => bid.Index != receipt?.Index).ThenBy(bid => bid.Reason);
        foreach (var bid in notable.Take(mostListed))
        {
            var word =
                bid.Reason == VoidReason.Unopened
                    ? $" That rests on the word of {Named(Complainers(unsealed, bid.Index))}."
                    : "";
            yield return $"The bid of '{bid.Bidder}' at entry {bid.Index} is void, as {bid.Reason.Explain()}.{word}";
        }

        if (unsealed.VoidBids.Count > mostListed)
        {
            yield return $"Entry {unsealed.Index} lists {unsealed.VoidBids.Count - mostListed} more void bids.";
        }
    }
}
