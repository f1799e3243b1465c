using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Bills;

namespace AuctionPlatform.Server.Series;

/// <summary>What one day's draws of a series have billed a bidder, as of an entry of its bill.</summary>
[Alias("day-spending")]
public sealed record DaySpending(string Bidder, string Series, DateOnly Day, Exact Spent, Exact Waived, int BillIndex)
{
    /// <summary>
    /// What counts towards sitting out. Were waived deliveries left out, a bidder could raise a spent budget by a cent
    /// again and again, and pay a cent for each turn.
    /// </summary>
    public Exact Used => Spent + Waived;

    /// <summary>That which an entry states, or null if the entry is of no draw.</summary>
    public static DaySpending? Of(StoredBillEntry? stored) =>
        stored is { Entry: { Series: { } series, Day: { } day } entry, Figures.Spent: { } spent }
            ? new(entry.Bidder, series, day, spent, stored.Figures.Waived ?? Exact.Zero, entry.Index)
            : null;
}

/// <summary>What a commit to some bills means for one series.</summary>
[Alias("spending-news")]
public sealed record SpendingNews(IReadOnlyList<DaySpending> Days);

/// <summary>Reads what draws have billed from the bills' own logs, which are never behind.</summary>
internal sealed class SpendingReader(BillIndex index, MasterKey key)
{
    /// <summary>For each bidder, the days with any entry in its budget's period. One snapshot gives them all.</summary>
    /// <exception cref="DamagedStreamException">An entry was changed.</exception>
    public async Task<List<DaySpending>> ReadAsync(
        string series,
        IEnumerable<(string Bidder, Budget Budget)> budgets,
        DateOnly today
    )
    {
        var wanted = budgets
            .Select(one =>
                (
                    one.Bidder,
                    Keys: one.Budget.DaysAround(today)
                        .Select(day => BillIndex.KeyOfDay(one.Bidder, series, day))
                        .ToList()
                )
            )
            .ToList();
        var found = await index.FindDaysAsync(wanted.SelectMany(one => one.Keys));

        List<DaySpending> days = [];
        foreach (var (bidder, keys) in wanted)
        {
            using var cipher = new StreamCipher(key, Streams.OfBill(bidder));
            var rows = keys.Select(found.GetValueOrDefault).OfType<FoundEntry>();
            days.AddRange(
                rows.Select(row => DaySpending.Of(StoredBillEntry.Open(cipher, bidder, row.Index, row.Stored)))
                    .OfType<DaySpending>()
            );
        }

        return days;
    }

    public async Task<Spending> OfAsync(SeriesView series, string bidder, Budget budget, DateTimeOffset now)
    {
        var today = series.Schedule.DayOf(now);
        var days = await ReadAsync(series.Id, [(bidder, budget)], today);
        var spent = days.Aggregate(Exact.Zero, (sum, day) => sum + day.Spent);
        var used = days.Aggregate(Exact.Zero, (sum, day) => sum + day.Used);
        var left = used < budget.Amount ? budget.Amount - used : Exact.Zero;
        var period = budget.DaysAround(today).ToList();
        return new(Auctioneer.Charge(series, spent), budget, Auctioneer.Charge(series, left), period[0], period[^1])
        {
            Waived = used == spent ? null : Auctioneer.Charge(series, used - spent),
        };
    }
}
