using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Audit;

/// <summary>A round between its close and its opening: the standing bids, still in their envelopes.</summary>
/// <param name="Panel">Its trustees.</param>
/// <param name="Closed">The entry that ended the bidding.</param>
/// <param name="Checkpoint">The signed root of the log up to that entry.</param>
/// <param name="Bids">The standing bids, by rising index. A trustee with a round key needs none.</param>
public sealed record ClosedRound(
    TrusteePanel Panel,
    Closed Closed,
    string Checkpoint,
    IReadOnlyList<(BidPlaced Entry, Envelope Envelope)> Bids
)
{
    /// <summary>
    /// Checks that the log signed a closing, that it is legal, and that its envelopes are the bidders'.
    /// </summary>
    /// <exception cref="VerificationException">A check failed.</exception>
    public static ClosedRound Verify(Closing closing, VerifierKey key)
    {
        var checkpoint = key.Open(closing.Checkpoint);
        var tree = FinishedLog.TreeOf(closing.Entries);

        if (checkpoint.Size != tree.Size || !checkpoint.Root.Span.SequenceEqual(tree.RootAt(tree.Size)))
        {
            throw new VerificationException("The closing's entries are not those that its checkpoint signs.");
        }

        var (entries, round) = FinishedLog.Fold(closing.Entries);
        if (round.Last is not Closed closed || round.Id != checkpoint.Round)
        {
            throw new VerificationException($"The entries are not those of round '{checkpoint.Round}' to its close.");
        }

        var panel = TermsHistory.Of(key.LogName, entries, closing.Entries).Panel
            ?? throw new VerificationException($"Round '{round.Id}' has no trustees.");
        if (panel.Terms.RoundKeys && closing.Envelopes is [])
        {
            return new(panel, closed, closing.Checkpoint, []);
        }

        if (closing.Envelopes.Count != round.BidCount)
        {
            throw new VerificationException(
                $"The closing has {closing.Envelopes.Count} envelopes for {round.BidCount} standing bids."
            );
        }

        // A complaint must mean that the bidder is at fault, so an envelope that the node changed stops everything.
        var bids = round.StandingBids().Zip(closing.Envelopes, (bid, text) => (bid, panel.EnvelopeOf(bid, text)));
        return new(panel, closed, closing.Checkpoint, [.. bids]);
    }

    /// <summary>Why a trustee's release does not answer this closing, or null if it does.</summary>
    public string? ObjectionTo(string trustee, Release release)
    {
        if (Panel.Terms.SeatOf(trustee) is not { } seat)
        {
            return $"The round does not name the trustee '{trustee}'.";
        }

        var statement = Panel.ReleaseStatement(Statements.BodyOf(Checkpoint), release.Complaints);
        if (!Panel.Keys[seat].Signed(statement, release.Signature))
        {
            return $"The signature is not that of the trustee '{trustee}' on this closing and these complaints.";
        }

        if (Panel.Terms.RoundKeys)
        {
            using var keys = new ReleasedKeys(Panel);
            return release is { Shares: [var roundKey], Complaints: [] } && keys.Accepts(new(trustee, roundKey))
                ? null
                : "The release must have no complaint, and as its one share the private round key that was approved.";
        }

        var complaints = release.Complaints.ToHashSet();
        if (!Bids.Select(bid => bid.Entry.Index).Where(complaints.Contains).SequenceEqual(release.Complaints))
        {
            return "The complaints must be the indexes of standing bids, in rising order.";
        }

        if (release.Shares.Count + complaints.Count != Bids.Count)
        {
            return $"Each of the {Bids.Count} standing bids needs a share or a complaint.";
        }

        var shares = SharesByIndex(release);
        foreach (var (bid, envelope) in Bids.Where(bid => !complaints.Contains(bid.Entry.Index)))
        {
            if (!new Sealer(Panel, bid.Bidder).Matches(envelope, seat, StrictBase64.Decode(shares[bid.Index]) ?? []))
            {
                return $"The share of entry {bid.Index} does not match its hash.";
            }
        }

        return null;
    }

    /// <summary>Opens each bid, or finds it void.</summary>
    /// <param name="releases">By trustee: at least a threshold, to none of which there is an objection.</param>
    /// <param name="cancel">Aborts the work.</param>
    public Unsealing Open(IReadOnlyDictionary<string, Release> releases, CancellationToken cancel = default)
    {
        var trustees = Panel.Terms.Ids.Where(releases.ContainsKey).ToList();
        var held = trustees.ToDictionary(trustee => trustee, trustee => SharesByIndex(releases[trustee]));
        using var opener = new BidOpener(Panel);
        List<Opening> openings = [];
        List<VoidBid> voidBids = [];
        List<VoidEvidence> evidence = [];
        foreach (var (bid, envelope) in Bids)
        {
            cancel.ThrowIfCancellationRequested();
            var shares = trustees
                .Where(trustee => held[trustee].ContainsKey(bid.Index))
                .Select(trustee => new TrusteeShare(trustee, held[trustee][bid.Index]))
                .ToList();
            var (opened, reason) = opener.Judge(bid.Bidder, envelope, shares);
            if (reason is null)
            {
                openings.Add(new(bid.Index, opened!.Amount, opened.Salt) { Seed = opened.Seed });
            }
            else
            {
                voidBids.Add(new(bid.Index, bid.Bidder, reason.Value));
                evidence.Add(new(bid.Index, envelope.ToString(), shares));
            }
        }

        var signed = trustees.Select(id => new SignedRelease(id, releases[id].Complaints, releases[id].Signature));
        return new([.. signed], voidBids, openings, evidence);
    }

    private Dictionary<int, string> SharesByIndex(Release release) =>
        Panel.Terms.RoundKeys
            ? Bids.ToDictionary(bid => bid.Entry.Index, _ => release.Shares[0])
            : Bids.Select(bid => bid.Entry.Index).Except(release.Complaints).Zip(release.Shares).ToDictionary();
}

/// <summary>What the trustees' shares make of a closed round.</summary>
/// <param name="Releases">Their signatures, in the order of their seats.</param>
/// <param name="VoidBids">The bids that do not count.</param>
/// <param name="Openings">The amount, salt and seed of each bid that does.</param>
/// <param name="Evidence">What shows that each void bid is void.</param>
public sealed record Unsealing(
    IReadOnlyList<SignedRelease> Releases,
    IReadOnlyList<VoidBid> VoidBids,
    IReadOnlyList<Opening> Openings,
    IReadOnlyList<VoidEvidence> Evidence
);
