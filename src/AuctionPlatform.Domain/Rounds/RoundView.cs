using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>A round as callers see it: its terms and where it stands.</summary>
public sealed record RoundView : RoundTerms
{
    /// <summary>For reading from JSON.</summary>
    public RoundView() { }

    /// <summary>The view of a round that has only opened.</summary>
    [SetsRequiredMembers]
    public RoundView(Opened opened)
        : base(opened.Terms)
    {
        Id = opened.Round;
        CreatedAt = opened.At;
        MechanismVersion = opened.MechanismVersion;
        BidsFrom = opened.BidsFrom;
        Series = opened.Series;
        SeriesSize = opened.SeriesSize;
    }

    /// <summary>The round's id.</summary>
    [JsonPropertyOrder(-1)]
    public required string Id { get; init; }

    /// <summary>Where it stands.</summary>
    [JsonPropertyOrder(-1)]
    public RoundStatus Status { get; init; }

    /// <summary>How many bids stand.</summary>
    [JsonPropertyOrder(-1)]
    public int BidCount { get; init; }

    /// <summary>How many entries its log has.</summary>
    public int EntryCount { get; init; }

    /// <summary>When it was created.</summary>
    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>The version of its mechanism, fixed when it opened.</summary>
    public int MechanismVersion { get; init; }

    /// <summary>Who brings the bids.</summary>
    public BidSource BidsFrom { get; init; }

    /// <summary>The series that made it, if one did.</summary>
    public string? Series { get; init; }

    /// <summary>How many entries that series' log then had, which fixes the standing bids that it took.</summary>
    public int? SeriesSize { get; init; }

    /// <summary>Why it closed or was cancelled.</summary>
    public string? Reason { get; init; }

    /// <summary>True if an operator closed it before its deadline; otherwise absent.</summary>
    public bool? ClosedEarly => WasClosedOnRequest && ClosesAt is not null ? true : null;

    /// <summary>Its amendments, oldest first. Absent if it has none.</summary>
    public IReadOnlyList<AmendmentView>? Amendments { get; init; }

    /// <summary>With round keys, the amendment that waits for its trustees. Lists do not have it.</summary>
    public ProposalView? Proposal { get; init; }

    /// <summary>The digest of its terms, for a tender notice. An instant round has none.</summary>
    public string? TermsDigest { get; init; }

    /// <summary>Only for a bidder that asks for this one round: true if an amendment voided its latest bid.</summary>
    public bool? BidVoided { get; init; }

    /// <summary>
    /// Only for a settled round with open disclosure that is asked for alone: the present name of each bidder in its
    /// outcome that has an account, by id. Nothing signs them, so that a name can be erased.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Names { get; init; }

    /// <summary>Only in the reply that creates an instant round.</summary>
    public Outcome? Outcome { get; init; }

    /// <summary>Only in the reply that creates an instant round: the bids that missed the reserve.</summary>
    public IReadOnlyList<Rejection>? Rejected { get; init; }

    /// <summary>Only in the reply to a draw: the candidates that took no part, as their budgets are spent.</summary>
    public IReadOnlyList<string>? SatOut { get; init; }

    // From the deadline on, the reason is always the deadline. A cancellation's reason is free text.
    private bool WasClosedOnRequest => Status != RoundStatus.Cancelled && Reason == Closed.OnRequest;
}

/// <summary>Where a round stands.</summary>
public enum RoundStatus
{
    /// <summary>The clock is before <see cref="RoundTerms.OpensAt"/>, or trustees have yet to approve it.</summary>
    Scheduled,

    /// <summary>It takes bids.</summary>
    Open,

    /// <summary>It takes no more bids, and its outcome is being computed.</summary>
    Closed,

    /// <summary>It has an outcome.</summary>
    Settled,

    /// <summary>It ended with no outcome.</summary>
    Cancelled,
}
