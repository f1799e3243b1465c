using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Audit;

// This part holds the series, whose draws and openings are checked once the ledger has been read.
public sealed partial class HistoryAudit
{
    private const string TheSeries = "that each draw and scheduled round used the bids that then stood";

    private readonly SeriesCheck _series;
    private long _draws;

    private async Task CheckSeriesAsync()
    {
        foreach (var (series, leaf) in _start.Series ?? new Dictionary<string, BillLeaf>())
        {
            _series.TakeLog(series, leaf);
        }

        if (!_series.IsNeeded)
        {
            return;
        }

        _unchecked.Add(TheSeries);
        if (_source is ISeriesSource source)
        {
            await _series.RunAsync(source).ConfigureAwait(false);
            _unchecked.Remove(TheSeries);
        }
    }

    private void TakeDraws(SeriesState series, DrawBatch batch, CheckedDraw[] draws, long leafIndex)
    {
        _draws += draws.Length;
        LeavesToLastEnding = Math.Max(LeavesToLastEnding, leafIndex + 1);
        foreach (var draw in draws.Where(draw => SeriesIds.BatchOf(draw.Round) is null))
        {
            Name(leafIndex, Findings.OfRound(draw.Round));
        }

        var isBilled = _scope.Period.Holds(batch.At) && !_pruning.IsInFlux(batch.At);
        _bills.Take(series, batch, draws, isBilled);
        if (isBilled)
        {
            _pruning.Take(draws.SelectMany(draw => batch.AwardLinesOf(draw.Round, draw.Figures)));
            _earliestBilled = Times.Earlier(_earliestBilled, batch.At);
            _latestBilled = Times.Later(_latestBilled, batch.At);
        }
    }
}
