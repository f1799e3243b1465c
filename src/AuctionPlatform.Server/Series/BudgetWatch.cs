using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Server.Series;

/// <summary>
/// Knows who sits out of a series' draws. A bill enforces its own budget, so news that comes late costs the seller a
/// free delivery, and never the bidder a cent. News only prompts a look: a bidder is left out on a reading of its bill
/// alone, which an audit can repeat.
/// </summary>
internal sealed class BudgetWatch(string series, SpendingReader reader)
{
    // News of a void may be lost, and a bidder that sits out has no further delivery to bring more.
    private static readonly TimeSpan Trust = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, Watched> _watched = [];

    /// <summary>Reads the bills that it must, before draws among these bids.</summary>
    public async Task PrepareAsync(IEnumerable<SeriesBid> bids, DateOnly day, DateTimeOffset now)
    {
        Dictionary<string, Watched> unknown = [];
        foreach (var bid in bids)
        {
            if (bid.Budget is { } budget && !unknown.ContainsKey(bid.Bidder) && !IsKnown(bid.Bidder, budget, day, now))
            {
                // In place before the read, so that it takes the news that comes meanwhile.
                unknown[bid.Bidder] = new(budget, day);
                _watched[bid.Bidder] = unknown[bid.Bidder];
            }
        }

        if (unknown.Count == 0)
        {
            return;
        }

        var days = await reader.ReadAsync(series, unknown.Select(one => (one.Key, one.Value.Budget)), day);
        var daysOf = days.ToLookup(spent => spent.Bidder);
        foreach (var (bidder, watched) in unknown)
        {
            watched.Conclude([.. daysOf[bidder]], now);
        }
    }

    public SpentBudget? SpentOf(SeriesBid bid) => _watched[bid.Bidder].Spent;

    public void Note(IEnumerable<DaySpending> news)
    {
        foreach (var day in news)
        {
            _watched.GetValueOrDefault(day.Bidder)?.Hear(day);
        }
    }

    private bool IsKnown(string bidder, Budget budget, DateOnly day, DateTimeOffset now) =>
        _watched.TryGetValue(bidder, out var watched)
        && watched is { ReadAt: { } readAt, IsInDoubt: false }
        && (watched.Budget, watched.Day) == (budget, day)
        && (watched.Spent is null || now - readAt < Trust);

    private sealed class Watched(Budget budget, DateOnly day)
    {
        private readonly Dictionary<DateOnly, DaySpending> _days = [];

        public Budget Budget => budget;

        public DateOnly Day => day;

        public DateTimeOffset? ReadAt { get; private set; }

        /// <summary>Null if the last reading left some of the budget.</summary>
        public SpentBudget? Spent { get; private set; }

        /// <summary>Whether later news says otherwise than that reading.</summary>
        public bool IsInDoubt { get; private set; }

        public void Conclude(DaySpending[] read, DateTimeOffset now)
        {
            var total = read.Aggregate(Exact.Zero, (sum, one) => sum + one.Used);
            Spent = total >= budget.Amount ? new(read[0].Bidder, read.Max(one => one.BillIndex)) : null;
            ReadAt = now;
            Array.ForEach(read, Keep);
            Reconsider();
        }

        public void Hear(DaySpending news)
        {
            Keep(news);
            Reconsider();
        }

        private void Keep(DaySpending news)
        {
            if (!_days.TryGetValue(news.Day, out var known) || known.BillIndex < news.BillIndex)
            {
                _days[news.Day] = news;
            }
        }

        private void Reconsider()
        {
            var seemsSpent =
                budget.SpentAround(day, each => _days.GetValueOrDefault(each)?.Used ?? Exact.Zero) >= budget.Amount;
            IsInDoubt = seemsSpent ? Spent is null : Spent is not null;
        }
    }
}
