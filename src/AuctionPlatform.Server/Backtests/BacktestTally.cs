using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.ReadModels;

namespace AuctionPlatform.Server.Backtests;

/// <summary>The running totals of one backtest, which are all that it keeps of a round. It is thread-safe.</summary>
public sealed class BacktestTally
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(string? Currency, Direction Direction), BacktestRow[]> _rows = [];
    private readonly Dictionary<(string? Currency, Direction Direction), (DateTimeOffset At, string Id)> _latest = [];

    /// <exception cref="InvalidAuctionException">The request has a fault.</exception>
    public BacktestTally(BacktestRequest request)
    {
        request.Check();
        Request = request;
        Changes = [new WhatIf(), .. request.Combinations()];
    }

    public BacktestRequest Request { get; }

    public BacktestProgress Progress { get; private set; } = new(0, 0);

    /// <summary>The first changes nothing: it stands for the rounds as recorded.</summary>
    internal IReadOnlyList<WhatIf> Changes { get; }

    /// <summary>The id of the last created of the rounds that have a row's currency and direction.</summary>
    public string LatestRoundOf(BacktestRow row) => _latest[(row.Currency, row.Direction)].Id;

    internal void Expect(long rounds) => Progress = new(0, rounds);

    /// <summary>Adds a round's totals under each of the changes. Where it has none, it counts as skipped.</summary>
    internal void Add(RoundView round, OutcomeTotals?[] totals)
    {
        lock (_gate)
        {
            var market = (Currency: CurrencyLabel.Normalize(round.Currency), round.Direction);
            if (round.CreatedAt >= _latest.GetValueOrDefault(market).At)
            {
                _latest[market] = (round.CreatedAt, round.Id);
            }

            var rows = RowsOf(market.Currency, market.Direction);
            for (var change = 0; change < rows.Length; change++)
            {
                rows[change] = Plus(rows[change], totals[change]);
            }

            // A round that settles meanwhile may be replayed without having been counted.
            var done = Progress.Done + 1;
            Progress = new(done, Math.Max(done, Progress.Total));
        }
    }

    /// <summary>By combination, then by currency and direction.</summary>
    internal BacktestRow[] Rows()
    {
        var markets = _rows
            .OrderBy(market => market.Key.Currency, StringComparer.Ordinal)
            .ThenBy(market => market.Key.Direction)
            .ToList();
        return [.. Changes.SelectMany((_, change) => markets.Select(market => market.Value[change]))];
    }

    private static BacktestRow Plus(BacktestRow row, OutcomeTotals? totals)
    {
        if (totals is not { } round)
        {
            return row with { Skipped = (row.Skipped ?? 0) + 1 };
        }

        return row with
        {
            Rounds = row.Rounds + 1,
            Revenue = row.Revenue + round.Revenue,
            Welfare = row.Welfare + round.Welfare,
        };
    }

    private BacktestRow[] RowsOf(string? currency, Direction direction)
    {
        if (_rows.TryGetValue((currency, direction), out var rows))
        {
            return rows;
        }

        if ((_rows.Count + 1) * Changes.Count > ApiLimits.BacktestRows)
        {
            var message = FormattableString.Invariant(
                $"With so many currencies, the backtest is past the limit of {ApiLimits.BacktestRows:N0} rows."
            );
            throw new InvalidAuctionException(message) { PastLimit = true };
        }

        BacktestRow Empty(WhatIf change) =>
            new(change.Reserve, change.MaxWinners, change.Mechanism, currency, direction, 0, Exact.Zero, Exact.Zero);
        return _rows[(currency, direction)] = [.. Changes.Select(Empty)];
    }
}
