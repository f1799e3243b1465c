using System.Diagnostics;
using System.Globalization;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Ledger;

/// <summary>
/// The node's quick check of its whole history: each stream is as the ledger says, and each bidder's totals are the
/// sums of its awards. It opens no round's entry, so it is no audit.
/// </summary>
public sealed class LedgerInspection(Database database)
{
    private const int LeavesInStep = 1_000;
    private const int BiddersInStep = 20;

    // A cursor is the index of a leaf, or this and a bidder's id once the leaves are done.
    private const string Bills = "bills/";

    private const string WrongTotals = """
        select distinct bidder from (
          select bidder, currency, direction, coalesce(pruned, 1) as awards,
            case when payment ~ '^-?[0-9]+([.][0-9]+)?$' then payment::numeric else 'NaN' end as payment,
            case when charge ~ '^-?[0-9]+([.][0-9]+)?$' then charge::numeric else 'NaN' end as charge
          from auction.awards where bidder > $1 and bidder <= $2
          union all
          select bidder, currency, direction, -awards, -payment, -charge
          from auction.totals where bidder > $1 and bidder <= $2) both_sides
        group by bidder, currency, direction having sum(awards) <> 0 or sum(payment) <> 0 or sum(charge) <> 0
        """;

    private const string LastBidderOfStep = """
        select coalesce(
          (select bidder from auction.totals where bidder > $1 order by bidder offset $2 limit 1),
          greatest((select max(bidder) from auction.totals), (select max(bidder) from auction.awards), $1))
        """;

    private static readonly TimeSpan PageTime = TimeSpan.FromSeconds(1);

    /// <summary>Goes on from a cursor for about a second.</summary>
    /// <exception cref="InvalidAuctionException">The cursor is none that a page gave.</exception>
    public async Task<Page<LedgerFault>> PageAsync(string? after, LedgerHead head)
    {
        var started = Stopwatch.GetTimestamp();
        List<LedgerFault> faults = [];
        var cursor = after ?? "0";
        do
        {
            cursor = cursor.StartsWith(Bills, StringComparison.Ordinal)
                ? await CheckBillsAsync(cursor[Bills.Length..], faults)
                : await CheckLeavesAsync(IndexIn(cursor), head.Size, faults);
        } while (
            cursor is not null && faults.Count < ApiLimits.PageItems && Stopwatch.GetElapsedTime(started) < PageTime
        );

        return new(faults, cursor);
    }

    private static long IndexIn(string cursor) =>
        long.TryParse(cursor, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            ? index
            : throw new InvalidAuctionException("The parameter 'after' must be the 'next' of an earlier page.");

    private async Task<string?> CheckLeavesAsync(long first, long size, List<LedgerFault> faults)
    {
        if (first >= size)
        {
            return Bills;
        }

        var end = Math.Min(size, first + LeavesInStep);
        var stored = await database.Source.ListAsync(
            "select count(*) from auction.ledger where index >= $1 and index < $2",
            [first, end],
            row => row.GetInt64(0)
        );
        if (stored[0] != end - first)
        {
            faults.Add(new("ledger", $"Of its leaves {first} to {end - 1}, only {stored[0]} are stored."));
        }

        faults.AddRange(await new StreamInspection(database).RunAsync(first, end));
        return end.ToString(CultureInfo.InvariantCulture);
    }

    private async Task<string?> CheckBillsAsync(string after, List<LedgerFault> faults)
    {
        var last = await database.ListSource.ListAsync(LastBidderOfStep, [after, BiddersInStep], row =>
            row.GetString(0)
        );
        if (last[0] == after)
        {
            return null;
        }

        faults.AddRange(
            await database.ListSource.ListAsync(WrongTotals, [after, last[0]], row => new LedgerFault(
                $"bidder/{row.GetString(0)}",
                "The totals of its statement are not the sums of its awards. `auction rebuild` mends that."
            ))
        );
        return Bills + last[0];
    }
}
