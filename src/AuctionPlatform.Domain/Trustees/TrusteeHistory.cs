using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>What <see cref="LegalHistory"/> asks of a round with trustees. Signatures are for the verifier.</summary>
internal static class TrusteeHistory
{
    /// <summary>A request may leave out what the first entry must spell out.</summary>
    public static string? ObjectionToTerms(RoundTerms terms) =>
        terms switch
        {
            { Trustees: null } => null,
            { FirmDeadline: not true } => "it has trustees but no firm deadline",
            { Trustees: { WaitSeconds: null, RoundKeys: false } } or { Trustees.TimeoutSeconds: null } =>
                "its trustees have no stated times",
            _ => terms.Trustees.Keys?.Count == terms.Trustees.Ids.Count ? null : "its trustees need a key each",
        };

    public static string? ObjectionToEnvelope(RoundState round, BidPlaced bid)
    {
        if (round.Terms.Trustees is null)
        {
            return bid.Envelope is null ? null : "only the bids of a round with trustees have an envelope";
        }

        var hasHash = bid.Envelope is { } hash && Commitment.IsWellFormed(hash);
        return hasHash ? null : "it lacks the hash of an envelope, 32 bytes in base64";
    }

    /// <summary>Whether a round with trustees has closed, and has no partition or ending yet.</summary>
    public static bool Governs(RoundState round) =>
        round.Terms.Trustees is not null && round.Last is Closed or Unsealed;

    public static string? ObjectionToPlace(RoundState round, Entry entry)
    {
        if (round.Last is Closed)
        {
            return entry is Unsealed or Cancelled ? null : "the trustees have not opened the round";
        }

        if (TrusteeRules.HasTooFewValidBids(round))
        {
            return entry is Cancelled ? null : "fewer bids are valid than minBids, so the round must be cancelled";
        }

        return entry is Partitioned ? null : "the trustees have opened the round, so its partition must follow";
    }

    public static string? ObjectionToCancellation(RoundState round, Cancelled cancelled)
    {
        var isEarly = round.Last is Closed && cancelled.At < round.Terms.Trustees!.TimesOut(round.Last.At);
        return isEarly ? "the trustees still had time to answer" : null;
    }

    public static string? ObjectionToUnsealing(RoundState round, Unsealed unsealed)
    {
        var terms = round.Terms.Trustees!;
        var standing = round.StandingBids().ToDictionary(bid => bid.Index, bid => bid.Bidder);
        if (ObjectionToReleases(terms, unsealed.Releases, standing) is { } objection)
        {
            return objection;
        }

        if (!IsRising(unsealed.VoidBids.Select(bid => bid.Index)))
        {
            return "its void bids are repeated, or out of order";
        }

        if (unsealed.VoidBids.FirstOrDefault(bid => standing.GetValueOrDefault(bid.Index) != bid.Bidder) is { } stray)
        {
            return $"it voids entry {stray.Index}, which is not the standing bid of '{stray.Bidder}'";
        }

        var unopened = unsealed.VoidBids.Where(bid => bid.Reason == VoidReason.Unopened).Select(bid => bid.Index);
        if (!TrusteeRules.LackingShares(terms, unsealed.Releases).SetEquals(unopened))
        {
            return "the bids that it calls unopened are not those that the trustees' complaints leave short of shares";
        }

        var isEarly = unsealed.At < terms.WaitEnds(round.Last.At);
        return isEarly && TrusteeRules.NeedsAbsentees(terms, unsealed.Releases)
            ? "it voids a bid that an absent trustee still had time to open"
            : null;
    }

    private static string? ObjectionToReleases(
        TrusteeTerms terms,
        IReadOnlyList<SignedRelease> releases,
        Dictionary<int, string> standing
    )
    {
        if (!IsRising(releases.Select(release => terms.SeatOf(release.Trustee) ?? -1)))
        {
            return "its releases are not those of the round's trustees, once each and in their order";
        }

        if (releases.Count < terms.Threshold)
        {
            return $"it has {releases.Count} releases, and the threshold is {terms.Threshold}";
        }

        if (terms.RoundKeys && releases.Any(release => release.Complaints.Count > 0))
        {
            return "a round with round keys has no complaints";
        }

        var faulty = releases.FirstOrDefault(release =>
            !IsRising(release.Complaints) || !release.Complaints.All(standing.ContainsKey)
        );
        return faulty is null ? null : $"the complaints of '{faulty.Trustee}' are not standing bids in order";
    }

    private static bool IsRising(IEnumerable<int> numbers) =>
        numbers.Prepend(-1).Zip(numbers).All(pair => pair.First < pair.Second);
}
