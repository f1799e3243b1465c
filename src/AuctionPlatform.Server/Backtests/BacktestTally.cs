using AuctionPlatform.Domain.Backtests;

namespace AuctionPlatform.Server.Backtests;

/// <summary>One round's totals under one change, and the weight of the goods that nobody then gets.</summary>
internal readonly record struct ReplayedTotals(OutcomeTotals Totals, Exact Unawarded);

/// <summary>The running totals of one backtest, which are all that it keeps of a round. It is thread-safe.</summary>
public sealed class BacktestTally
{
    private readonly Lock _gate = new();
    private readonly Dictionary<Market, MarketTally> _markets = [];
    private readonly Func<Market, IReadOnlyList<Exact>>? _reservesOf;

    private int _rowCount;

    /// <param name="request">The rounds, and the terms to vary.</param>
    /// <param name="reservesOf">The reserves to try in each market, if the request has none.</param>
    /// <exception cref="InvalidAuctionException">The request has a fault.</exception>
    public BacktestTally(BacktestRequest request, Func<Market, IReadOnlyList<Exact>>? reservesOf = null)
    {
        request.Check();
        Request = request;
        _reservesOf = reservesOf;
    }

    public BacktestRequest Request { get; }

    public BacktestProgress Progress { get; private set; } = new(0, 0);

    /// <summary>The id of the last created of a market's rounds.</summary>
    public string LatestRoundOf(Market market) => _markets[market].Latest.Id;

    internal void Expect(long rounds) => Progress = new(0, rounds);

    /// <summary>What to replay a round under. The first changes nothing: it stands for the round as recorded.</summary>
    internal IReadOnlyList<WhatIf> ChangesFor(RoundView round)
    {
        lock (_gate)
        {
            return TallyOf(round).Changes;
        }
    }

    /// <summary>Adds a round's totals under each of its changes. Where it has none, it counts as skipped.</summary>
    internal void Add(RoundView round, ReplayedTotals?[] totals)
    {
        lock (_gate)
        {
            var market = TallyOf(round);
            if (round.CreatedAt >= market.Latest.At)
            {
                market.Latest = (round.CreatedAt, round.Id, round.Unit);
            }

            for (var change = 0; change < market.Rows.Length; change++)
            {
                market.Rows[change] = Plus(market.Rows[change], totals.ElementAtOrDefault(change));
            }

            // A round that settles meanwhile may be replayed without having been counted.
            var done = Progress.Done + 1;
            Progress = new(done, Math.Max(done, Progress.Total));
        }
    }

    /// <summary>By combination, then by currency, direction and unit. A unit is spelled as its latest round has it.</summary>
    internal BacktestRow[] Rows() =>
        [
            .. _markets
                .OrderBy(market => market.Key.Currency, StringComparer.Ordinal)
                .ThenBy(market => market.Key.Direction)
                .ThenBy(market => market.Key.Units, StringComparer.Ordinal)
                .SelectMany(market =>
                    market.Value.Rows.Select(row => row with { Unit = market.Value.Latest.Unit }).Index()
                )
                .OrderBy(row => row.Index)
                .Select(row => row.Item),
        ];

    private static BacktestRow Plus(BacktestRow row, ReplayedTotals? replayed)
    {
        if (replayed is not var (totals, unawarded))
        {
            return row with { Skipped = (row.Skipped ?? 0) + 1 };
        }

        var leavesWork = row.Direction == Direction.Procurement && unawarded.Sign > 0;
        return row with
        {
            Rounds = row.Rounds + 1,
            Revenue = row.Revenue + totals.Revenue,
            Welfare = row.Welfare + totals.Welfare,
            Unbought = leavesWork ? (row.Unbought ?? Exact.Zero) + unawarded : row.Unbought,
        };
    }

    private MarketTally TallyOf(RoundView round)
    {
        var market = Market.Of(round);
        if (_markets.TryGetValue(market, out var known))
        {
            return known;
        }

        var request = Request with { Reserve = Request.Reserve ?? _reservesOf?.Invoke(market) };
        WhatIf[] changes = [new WhatIf(), .. request.Combinations()];
        _rowCount += changes.Length;
        if (_rowCount > ApiLimits.BacktestRows)
        {
            var message = FormattableString.Invariant(
                $"With so many currencies and units, the backtest is past the limit of {ApiLimits.BacktestRows:N0} rows."
            );
            throw new InvalidAuctionException(message) { PastLimit = true };
        }

        BacktestRow Empty(WhatIf change) =>
            new(
                change.Reserve,
                change.MaxWinners,
                change.Mechanism,
                market.Currency,
                market.Direction,
                0,
                Exact.Zero,
                Exact.Zero
            );
        return _markets[market] = new(changes, Array.ConvertAll(changes, Empty));
    }

    private sealed record MarketTally(WhatIf[] Changes, BacktestRow[] Rows)
    {
        public (DateTimeOffset At, string Id, string? Unit) Latest { get; set; }
    }
}
