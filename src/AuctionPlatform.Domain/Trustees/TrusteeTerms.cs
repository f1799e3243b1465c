using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Trustees;

/// <summary>
/// Who opens a round's bids. They are sealed on the bidder's machine, and no node can read them early.
/// </summary>
/// <param name="Ids">From 1 to <see cref="MostTrustees"/> registered trustees.</param>
/// <param name="Threshold">How many of them open a bid: more than half.</param>
public sealed record TrusteeTerms(IReadOnlyList<string> Ids, int Threshold)
{
    /// <summary>The limit on trustees in a round.</summary>
    public const int MostTrustees = 7;

    /// <summary>The limit on bidders in a round with trustees, each of whom opens and checks every bid.</summary>
    public const int MostBidders = 10_000;

    private const int DefaultWaitSeconds = 60 * 60;
    private const int DefaultTimeoutSeconds = 7 * 24 * 60 * 60;
    private const int MostSeconds = 30 * 24 * 60 * 60;

    /// <summary>Their public keys, in the order of <see cref="Ids"/>. The node fills them in.</summary>
    public IReadOnlyList<string>? Keys { get; init; }

    /// <summary>
    /// If true, each trustee approves the terms with a key for this round alone, and hands it over after the deadline.
    /// No trustee's word can then void a bid, and the round can be amended.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool RoundKeys { get; init; }

    /// <summary>
    /// Without round keys, how long a bid that lacks shares waits for absent trustees before it is void.
    /// An hour unless set.
    /// </summary>
    public int? WaitSeconds { get; init; }

    /// <summary>
    /// How long after its close the round is cancelled if too few have answered. Seven days unless set.
    /// </summary>
    public int? TimeoutSeconds { get; init; }

    /// <summary>The term as a round's first entry holds it: with the keys, and with the defaults spelled out.</summary>
    public TrusteeTerms With(IReadOnlyList<string> keys) =>
        this with
        {
            Keys = keys,
            WaitSeconds = RoundKeys ? null : WaitSeconds ?? DefaultWaitSeconds,
            TimeoutSeconds = TimeoutSeconds ?? DefaultTimeoutSeconds,
        };

    /// <summary>A trustee's place in <see cref="Ids"/>, or null if the round does not name it.</summary>
    public int? SeatOf(string trustee) => Ids.ToList().IndexOf(trustee) is >= 0 and var seat ? seat : null;

    /// <summary>When the wait for absent trustees ends, if it starts at this time.</summary>
    public DateTimeOffset WaitEnds(DateTimeOffset start) =>
        RoundKeys ? start : Times.After(start, WaitSeconds ?? DefaultWaitSeconds);

    /// <summary>When a round that closed at this time is cancelled, unless a threshold has answered.</summary>
    public DateTimeOffset TimesOut(DateTimeOffset closed) =>
        Times.After(closed, TimeoutSeconds ?? DefaultTimeoutSeconds);

    internal void Check(RoundTerms terms, BidSource source)
    {
        CheckPanel();
        if (source == BidSource.Operator)
        {
            throw new InvalidAuctionException("A round posted with bids has nothing to seal, so it takes no trustees.");
        }

        if (terms.ClosesAt is null || terms.FirmDeadline == false)
        {
            throw new InvalidAuctionException("A round with trustees needs a closesAt, and that deadline is firm.");
        }

        if (terms.MinBids > MostBidders || terms.Roster?.Count > MostBidders)
        {
            var limit = FormattableString.Invariant($"{MostBidders:N0} bidders in a round with trustees");
            throw new InvalidAuctionException($"The roster or minBids is past the limit of {limit}.")
            {
                PastLimit = true,
            };
        }
    }

    private void CheckPanel()
    {
        if (Ids.Count is 0 or > MostTrustees)
        {
            throw new InvalidAuctionException($"A round has from 1 to {MostTrustees} trustees, not {Ids.Count}.");
        }

        foreach (var (seat, id) in Ids.Index())
        {
            Domain.Ids.Check(id, "A trustee's id");
            if (SeatOf(id) != seat)
            {
                throw new InvalidAuctionException($"The trustee '{id}' is named twice.");
            }
        }

        var majority = (Ids.Count / 2) + 1;
        if (Threshold < majority || Threshold > Ids.Count)
        {
            var trustees = Ids.Count == 1 ? "1 trustee" : $"{Ids.Count} trustees";
            var allowed = majority == Ids.Count ? $"{majority}" : $"from {majority} to {Ids.Count}";
            throw new InvalidAuctionException(
                $"With {trustees} the threshold must be {allowed}, not {Threshold}: "
                    + "any two groups that can open the round must share a trustee."
            );
        }

        if (RoundKeys && WaitSeconds is not null)
        {
            throw new InvalidAuctionException("With round keys no bid waits for a trustee, so leave waitSeconds out.");
        }

        if (WaitSeconds is < 1 or > MostSeconds || TimeoutSeconds is < 1 or > MostSeconds)
        {
            throw new InvalidAuctionException(
                $"The trustees' waitSeconds and timeoutSeconds must be from 1 to {MostSeconds}, which is 30 days."
            );
        }
    }
}
