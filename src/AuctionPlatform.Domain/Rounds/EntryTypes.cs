using System.Collections.Frozen;
using System.Globalization;
using AuctionPlatform.Domain.Trustees;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>The one table of a round's entry types. Their text, storage, projection and feed follow from it.</summary>
public static class EntryTypes
{
    /// <summary>Every type.</summary>
    public static IReadOnlyList<EntryType> All { get; } =
    [
        new EntryType<Opened>("opened", RoundStatus.Open, Describe)
        {
            IsProjected = true,
            SetsTerms = true,
            FeedType = "round.created",
        },
        new EntryType<BidPlaced>("bid", RoundStatus.Open, Describe),
        new EntryType<Withdrawn>("withdrawn", RoundStatus.Open, withdrawn =>
            withdrawn.NoBid is null
                ? $"{withdrawn.Bidder} withdrew its bid"
                : $"{withdrawn.Bidder} withdrew, with no bid standing"
        ),
        new EntryType<Closed>("closed", RoundStatus.Closed, Describe) { IsProjected = true },
        new EntryType<Partitioned>("partitioned", RoundStatus.Closed, Describe),
        new EntryType<Settled>("settled", RoundStatus.Settled, Describe)
        {
            IsProjected = true,
            FeedType = "round.settled",
        },
        new EntryType<Cancelled>("cancelled", RoundStatus.Cancelled, Describe)
        {
            IsProjected = true,
            FeedType = "round.cancelled",
        },
        new EntryType<Amended>("amended", RoundStatus.Open, Describe)
        {
            IsProjected = true,
            SetsTerms = true,
            FeedType = "round.amended",
            SinceFormat = 2,
        },
        new EntryType<Unsealed>("unsealed", RoundStatus.Closed, Describe) { IsProjected = true, SinceFormat = 2 },
        new EntryType<Approved>("approved", RoundStatus.Open, Describe)
        {
            IsProjected = true,
            SetsTerms = true,
            SinceFormat = 3,
        },
        new EntryType<Proposed>("proposed", RoundStatus.Open, Describe)
        {
            IsProjected = true,
            SetsTerms = true,
            SinceFormat = 3,
        },
    ];

    /// <summary>The types of item in the feed.</summary>
    public static IReadOnlyList<string> FeedTypes { get; } = [.. All.Select(type => type.FeedType).OfType<string>()];

    private static FrozenDictionary<Type, EntryType> ByRecord { get; } = All.ToFrozenDictionary(type => type.Record);

    private static FrozenDictionary<string, EntryType> ByName { get; } = All.ToFrozenDictionary(type => type.Name);

    /// <summary>The type of an entry.</summary>
    /// <exception cref="InvalidOperationException">The table lacks it.</exception>
    public static EntryType Of(Entry entry) => Of(entry.GetType());

    /// <summary>The type whose record this is.</summary>
    /// <exception cref="InvalidOperationException">The table lacks it.</exception>
    public static EntryType Of(Type record) =>
        ByRecord.GetValueOrDefault(record)
        ?? throw new InvalidOperationException($"{record.Name} is not in the table of entry types.");

    /// <summary>An entry in a few words, for people.</summary>
    public static string Describe(this Entry entry)
    {
        var words = Of(entry).Describe(entry);
        return entry.By is null ? words : $"{words} (by {entry.By})";
    }

    internal static EntryType? Named(string name) => ByName.GetValueOrDefault(name);

    private static string Describe(Opened opened) => $"Created with {Count(opened.Terms.Goods.Count, "good")}";

    private static string Describe(BidPlaced bid) =>
        bid.Capacity is { } capacity
            ? $"{bid.Bidder} sealed a bid, with a capacity of {capacity}"
            : $"{bid.Bidder} sealed a bid";

    private static string Describe(Closed closed) =>
        closed.Reason switch
        {
            Closed.OnRequest => "Closed by the operator",
            Closed.AtDeadline => "Closed at the deadline",
            _ => "Closed at once",
        };

    private static string Describe(Amended amended) =>
        $"Amended ({string.Join(", ", amended.Changes())}){(amended.VoidsBids() ? ", voiding every bid" : "")}: "
        + amended.Reason;

    private static string Describe(Approved approved) =>
        $"The trustee {approved.Trustee} approved {(approved.RoundKey is null ? "the proposal" : "the terms")}";

    private static string Describe(Proposed proposed)
    {
        var changes = proposed.ToAmendment(proposed.Index, proposed.At).Changes();
        return $"Proposed to the trustees ({string.Join(", ", changes)}): {proposed.Reason}";
    }

    private static string Describe(Unsealed unsealed) =>
        $"Opened by the trustees {string.Join(", ", unsealed.Releases.Select(release => release.Trustee))}, "
        + $"with {Count(unsealed.VoidBids.Count, "void bid")}";

    private static string Describe(Cancelled cancelled) => $"Cancelled: {cancelled.Reason}";

    private static string Describe(Partitioned partitioned) =>
        $"Split into {Count(partitioned.Bundles.Count, "bundle")}, with no look at any amount";

    private static string Describe(Settled settled) => $"Settled among {Count(settled.Awards.Count, "bid")}";

    private static string Count(int count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
