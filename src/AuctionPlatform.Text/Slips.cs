using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Text.PlainWords;

namespace AuctionPlatform.Text;

/// <summary>
/// Warnings about what an operator or a bidder may do but seldom means. Each is null where there is nothing to say.
/// </summary>
public static class Slips
{
    public const string NotAllVoided =
        "Not every bidder that you named had a standing bid to void. Check the ids: a mistyped one leaves its bid standing.";

    private const int Named = 20;

    /// <summary>Whether an amendment named more bids to void than it took away.</summary>
    public static bool VoidedTooFew(SeriesAmendment amendment, SeriesView before, SeriesView after) =>
        after.BidCount > 0 && amendment.VoidBids?.Count > before.BidCount - after.BidCount;

    public static string? UnreachableMinBids(RoundTerms terms) =>
        terms is { Roster: { } roster, MinBids: { } least } && least > roster.Count
            ? $"The round needs {Count(least, "bid")} but invites only {Count(roster.Count, "bidder")}, "
                + "so it will be cancelled at the close unless more are invited."
            : null;

    public static string? NoAccount(IReadOnlyList<string> ids) =>
        ids.Count switch
        {
            0 => null,
            1 => $"{ids[0]} is invited but has no account, so it cannot bid. Check the id, or register it.",
            _ => $"{List(ids)} are invited but have no account, so they cannot bid. Check the ids, or register them.",
        };

    public static string? ClosingEarly(RoundTerms terms, DateTimeOffset now) =>
        terms.ClosesAt - now is { Ticks: > 0 } left
            ? $"The deadline is still {Duration(left)} away. The outcome will say that the round was closed early."
            : null;

    public static string? HoldsNoGood(Terms terms, Exact? capacity)
    {
        var lightest = terms.Goods.Select(good => good.Weight).DefaultIfEmpty().Min();
        return capacity < lightest
            ? $"A capacity of {Words.Number(capacity)} wins nothing: the lightest good has {Words.Units(lightest, terms.Unit)}."
            : null;
    }

    public static string? YetToBid(IReadOnlyList<string> invitees) =>
        invitees.Count == 0 ? null : $"{Count(invitees.Count, "invited bidder")} yet to bid: {List(invitees)}.";

    /// <summary>A span in its two largest units, such as "2 days 3 hours".</summary>
    private static string Duration(TimeSpan span)
    {
        (int Count, string Unit)[] parts =
        [
            (span.Days, "day"),
            (span.Hours, "hour"),
            (span.Minutes, "minute"),
            (span.Seconds, "second"),
        ];
        var largest = parts.SkipWhile(part => part.Count == 0).Take(2).Where(part => part.Count > 0);
        return string.Join(' ', largest.Select(part => Count(part.Count, part.Unit)).DefaultIfEmpty("under a second"));
    }

    private static string List(IReadOnlyList<string> names) => Words.FirstFew(names, Named, name => name);
}
