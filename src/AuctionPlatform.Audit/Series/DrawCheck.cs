using System.Collections.Concurrent;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Audit.Checks;

namespace AuctionPlatform.Audit;

/// <summary>What the ledger says of a batch of draws.</summary>
/// <param name="Batch">Its index in its series.</param>
/// <param name="Hash">That of its text.</param>
/// <param name="At">Its time.</param>
/// <param name="Index">The leaf's place in the ledger.</param>
/// <param name="Draws">How many it has.</param>
internal sealed record DrawsLeaf(int Batch, string Hash, DateTimeOffset At, long Index, int Draws);

/// <summary>A draw that came out as it was answered.</summary>
internal sealed record CheckedDraw(string Round, DrawFigures Figures);

/// <summary>Computes one series' draws again, each from the bids that then stood in the log.</summary>
internal sealed class DrawCheck(ISeriesSource source, string id, SeriesLogCheck log, CancellationToken cancel)
{
    private readonly ConcurrentDictionary<int, Exact> _amounts = new();
    private Dictionary<int, Opening> _openings = [];
    private IReadOnlyList<OpenedDraws> _page = [];
    private int _first;
    private DateTimeOffset _lastAt;

    /// <summary>Checks the batch of the next leaf.</summary>
    /// <exception cref="VerificationException">It is at fault.</exception>
    public async Task<(SeriesState Series, DrawBatch Batch, CheckedDraw[] Draws)> RunAsync(DrawsLeaf leaf)
    {
        var opened = await FetchAsync(leaf.Batch).ConfigureAwait(false);
        try
        {
            var text = Encoding.UTF8.GetBytes(opened.Batch);
            Require(BillEntry.HashOf(text) == leaf.Hash, "It is not the one that the ledger recorded.");
            var batch = AuctionJson.Read<DrawBatch>(text);
            var series = await log.AdvanceToAsync(batch.SeriesSize).ConfigureAwait(false);
            CheckMoment(series, batch, await log.NextTimeAsync().ConfigureAwait(false));

            var seed = StrictBase64.Decode(opened.Seed) ?? [];
            var lines = new DrawLines(Encoding.UTF8.GetBytes(opened.Lines), seed);
            Require(
                seed.Length == Commitment.SaltBytes && lines.Root() == batch.Root,
                "Its draws are not those that it commits to."
            );
            var due = DrawBatch.Of(series, leaf.Batch, leaf.At) with { Count = lines.Count, Root = batch.Root };
            Require(
                batch == due && batch.Count == leaf.Draws,
                "It misstates its place, its size, its time, its day or the series' terms."
            );
            return (series, batch, CheckAll(series, batch, lines));
        }
        catch (Exception fault) when (fault is VerificationException or InvalidAuctionException)
        {
            throw new VerificationException($"Its batch {leaf.Batch} of draws is at fault. {fault.Message}", fault);
        }
    }

    private static bool AreAlike<T>(IReadOnlyList<T>? one, IReadOnlyList<T>? other) =>
        one is null || other is null ? one == other : one.SequenceEqual(other);

    private async Task<OpenedDraws> FetchAsync(int batch)
    {
        if (batch < _first || (long)batch - _first >= _page.Count)
        {
            var answer = await source.DrawsAsync(id, batch).ConfigureAwait(false);
            var page = answer.Value is { Items.Count: > 0 } given
                ? given
                : throw new VerificationException(
                    $"The ledger has its batch {batch} of draws, and the node does not give it. {answer.Refusal?.Message}".TrimEnd()
                );
            _first = batch;
            _page = page.Items;
            _openings = page.Openings.DistinctBy(opening => opening.Index).ToDictionary(opening => opening.Index);
            _amounts.Clear();
        }

        return _page[batch - _first];
    }

    // One fence covers the log and the draws, so their times agree exactly, whatever the clocks do.
    private void CheckMoment(SeriesState series, DrawBatch batch, DateTimeOffset? nextEntryAt)
    {
        Require(series.Status == SeriesStatus.Active, "The series was paused or had ended.");
        Require(batch.At >= series.LastAt && batch.At >= _lastAt, "It is dated before what it follows.");
        Require(
            nextEntryAt is null || nextEntryAt >= batch.At,
            $"It leaves out entry {series.Size} of the log, which came before it."
        );
        _lastAt = batch.At;
    }

    private CheckedDraw[] CheckAll(SeriesState series, DrawBatch batch, DrawLines lines)
    {
        var draws = new CheckedDraw[lines.Count];
        var faults = new string?[lines.Count];
        Parallel.For(
            0,
            lines.Count,
            new() { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount },
            place =>
            {
                try
                {
                    draws[place] = Check(series, batch, lines.EntryAt(place), lines.FiguresAt(place));
                }
                catch (Exception fault) when (fault is VerificationException or InvalidAuctionException)
                {
                    faults[place] = fault.Message;
                }
            }
        );
        if (Array.Find(faults, fault => fault is not null) is { } first)
        {
            throw new VerificationException(first);
        }

        Require(draws.DistinctBy(draw => draw.Round).Count() == draws.Length, "Two of its draws have one id.");
        return draws;
    }

    private CheckedDraw Check(SeriesState series, DrawBatch batch, DrawEntry draw, DrawFigures answered)
    {
        Ids.Check(draw.Round, "A draw's id");
        var isElsewhere = SeriesIds.BatchOf(draw.Round) is { } named && named != (id, batch.Index);
        Require(!isElsewhere, "A draw has the id of one in another batch.");
        Require(!SeriesIds.IsOfOpening(draw.Round), "A draw has the id of a scheduled round.");

        var excuses = answered.SatOut?.ToLookup(spent => spent.Bidder);
        var due = series
            .Draws.Play(series, batch, draw, bid => excuses?[bid.Bidder].FirstOrDefault(), AmountOf, cancel)
            .Figures;
        return
            due.Bids == answered.Bids
            && AreAlike(due.Winners, answered.Winners)
            && AreAlike(due.SatOut, answered.SatOut)
            ? new(draw.Round, answered)
            : throw new VerificationException(
                $"Draw '{draw.Round}' has {Json(answered)}, but the bids that stood give {Json(due)}."
            );
    }

    private Exact AmountOf(SeriesBid bid)
    {
        if (_amounts.TryGetValue(bid.Index, out var known))
        {
            return known;
        }

        var subject = $"The opening of the bid of '{bid.Bidder}' at entry {bid.Index}";
        var opening = _openings.GetValueOrDefault(bid.Index)
            ?? throw new VerificationException($"{subject} is missing, though it stood.");
        return _amounts[bid.Index] = Openings.Open(bid.Commitment, opening.Amount, opening.Salt, subject);
    }
}
