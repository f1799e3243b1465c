using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;

namespace AuctionPlatform.Server.Backtests;

/// <summary>Where the bids of a backtest's rounds lie, which shows the reserves that are worth trying.</summary>
internal sealed class BidLevels(
    Database database,
    ReadModelProgress readModels,
    SeriesRoundList draws,
    DrawRounds drawRounds
)
{
    private const int SampledRounds = 20_000;
    private const int SampledRanks = 10;
    private const int SampledBatches = 8;
    private static readonly double[] Spread = [0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95];

    // The highest twentieth is left out of a sale, so that one mistyped bid does not stretch the range.
    // In procurement it takes the highest cost to buy everything.
    private static readonly string Sql = $"""
        select a.currency, a.direction, r.unit,
          (percentile_disc(array[0.1, 0.25, 0.4, 0.55, 0.7, 0.85]) within group (order by a.amount::numeric)
            || percentile_disc(array[0.05, 0.25, 0.45, 0.65, 0.8, 0.95]) within group (order by a.amount::numeric)
              filter (where a.rank = 1)
            || max(a.amount::numeric) filter (where a.direction = {Direction.Procurement:D}))::text[]
        from (
          select id, unit from auction.rounds
          where phase = 'settled' and strpos(search, $1) > 0
            and position in (select position from auction.feed where type = 'round.created' and at >= $2 and at < $3)
                and ($4 = '' or position in (select position from auction.series_rounds where series = $4 and round is not null))
          order by position desc limit {SampledRounds}) r
        join auction.awards a on a.round = r.id and a.rank <= {SampledRanks}
        group by a.currency, a.direction, r.unit
        """;

    /// <summary>For each market, amounts that are spread over its bids, and over its rounds' best bids.</summary>
    public async Task<ILookup<Market, Exact>> OfAsync(BacktestRequest request)
    {
        await readModels.CatchUpAsync();
        var period = new Period(request.From, request.To);
        var groups = await database.ListSource.ListAsync(
            Sql,
            [RoundQueries.Searchable(request.Search ?? ""), period.Start(), period.End(), request.Series ?? ""],
            row =>
                (
                    Market: Market.Of(row.TextOrNull(0), (Direction)row.GetInt32(1), row.TextOrNull(2)),
                    Amounts: row.GetFieldValue<string?[]>(3)
                )
        );
        return groups
            .SelectMany(
                group => group.Amounts.OfType<string>(),
                (group, amount) => (group.Market, Amount: Exact.Parse(amount))
            )
            .Concat(request.Series is null ? [] : await OfDrawsAsync(request.Series, period))
            .ToLookup(level => level.Market, level => level.Amount);
    }

    /// <summary>Draws are in no list of awards, so this goes by the standing bids that the latest of them took.</summary>
    private async Task<List<(Market Market, Exact Amount)>> OfDrawsAsync(string series, Period period)
    {
        List<(Market Market, Exact Amount)> bids = [];
        try
        {
            await foreach (var batch in draws.BatchesAsync(series, period).Take(SampledBatches))
            {
                var (opened, standing) = await drawRounds.OpenAsync(new(batch, Place: 0));
                var market = Market.Of(opened.Terms.Currency, opened.Terms.Direction, opened.Terms.Unit);
                bids.AddRange(standing.Select(bid => (market, bid.Secret.Amount)));
            }
        }
        catch (DamagedStreamException)
        {
            // The backtest itself names the damage.
            return [];
        }

        var ordered = bids.OrderBy(bid => bid.Amount).ToList();
        return ordered is [] ? [] : [.. Spread.Select(share => ordered[(int)(share * ordered.Count)])];
    }
}
