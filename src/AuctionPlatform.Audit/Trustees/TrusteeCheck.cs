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
        var panel = result.Terms!.Panel;
        if (panel is null || log.State.Unsealed is not { } unsealed)
        {
            RequireNothingOfTrustees(bundle);
            return result;
        }

        var check = new TrusteeCheck(bundle, log, panel, unsealed);
        check.CheckReleases(ClosingBody(key, unsealed, tree));
        check.CheckEnvelopes(cancel);
        var unproven = check.CheckVoidBids(allowPartial, cancel);
        check.CheckReceipt(receipt);
        var confirmedBy = check.CheckConfirmations();

        var sentences = new TrusteeSentences(bundle, log, panel, unsealed);
        string[] leftOut =
            unproven == 0 ? [] : [$"Void bids: the evidence for {unproven} of them is not in this copy."];
        return result with
        {
            Checked = [.. result.Checked, .. sentences.Checked(confirmedBy)],
            LeftOut = [.. result.LeftOut, .. leftOut],
            Notes = [.. result.Notes, .. sentences.Notes(confirmedBy, receipt)],
            ConfirmedBy = confirmedBy,
        };
    }

    public static string ClosingBody(VerifierKey key, Unsealed unsealed, MerkleTree tree) =>
        Checkpoint.Body(key.LogName, unsealed.Round, unsealed.Index, tree.RootAt(unsealed.Index));

    // Legality has shown that complaints are in rising order.
    public static IEnumerable<string> Complainers(Unsealed unsealed, int index) =>
        unsealed.Releases.Where(release => Holds(release.Complaints, index)).Select(release => release.Trustee);

    private static bool Holds(IReadOnlyList<int> rising, int index) =>
        rising is List<int> list ? list.BinarySearch(index) >= 0 : rising.Contains(index);

    private static void RequireNothingOfTrustees(AuditBundle bundle)
    {
        var hasSeed = bundle.Openings.Any(opening => opening.Seed is not null);
        if (hasSeed || bundle is not { VoidBids: null, Confirmations: null })
        {
            throw new VerificationException(
                "No trustee opened the round, but the bundle has a seed, a void bid or a confirmation."
            );
        }
    }

    private BidPlaced BidAt(int index) => (BidPlaced)log.Entries[index];

    private void CheckReleases(string closing)
    {
        foreach (var release in unsealed.Releases)
        {
            var key = panel.Keys[panel.Terms.SeatOf(release.Trustee)!.Value];
            if (!key.Signed(panel.ReleaseStatement(closing, release.Complaints), release.Signature))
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
        using var opener = new BidOpener(panel);
        var missing = 0;
        foreach (var bid in unsealed.VoidBids)
        {
            cancel.ThrowIfCancellationRequested();
            if (unproven.TryPeek(out var next) && next.Index == bid.Index)
            {
                CheckEvidence(opener, bid, unproven.Dequeue());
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

    private void CheckEvidence(BidOpener opener, VoidBid bid, VoidEvidence evidence)
    {
        var envelope = panel.EnvelopeOf(BidAt(bid.Index), evidence.Envelope);
        var givers = unsealed.Releases.Select(release => release.Trustee).Except(Complainers(unsealed, bid.Index));
        var isWhole =
            evidence.Shares.Select(held => held.Trustee).SequenceEqual(givers)
            && evidence.Shares.All(held => opener.Accepts(bid.Bidder, envelope, held));
        if (!isWhole)
        {
            throw new VerificationException($"The shares given for entry {bid.Index} are not the trustees'.");
        }

        if (opener.Judge(bid.Bidder, envelope, evidence.Shares).Void != bid.Reason)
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

        if (
            log.Entries.ElementAtOrDefault(receipt.Index) is not BidPlaced bid
            || !panel.Gives(bid, receipt.Amount ?? "", receipt.Seed)
        )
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
                ? TrusteeSentences.FalselyVoid(unsealed, bid)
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
}
