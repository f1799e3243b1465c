using System.Globalization;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// The series' part of an audit. It is told of leaves and scheduled rounds as the ledger goes by, and then reads each
/// series' log once, with its draws and openings in their places.
/// </summary>
internal sealed class SeriesCheck(Period period, Findings findings, CancellationToken cancel) : IDisposable
{
    private readonly SortedLines _logLeaves = new();
    private readonly SortedLines _drawsLeaves = new();
    private readonly Dictionary<string, int> _lastBatches = [];
    private readonly HashSet<string> _due = [];

    // For each verified round of a schedule, its series and what it opened with.
    private readonly Dictionary<string, (string Series, string Digest)> _scheduled = [];

    /// <summary>Whether any series has an entry, a draw or a round in the period.</summary>
    public bool IsNeeded => _due.Count > 0;

    /// <summary>Is told of each batch that passed, with its leaf's place in the ledger.</summary>
    public required Action<SeriesState, DrawBatch, CheckedDraw[], long> Drew { get; init; }

    public required Action<AuditNote> Noted { get; init; }

    /// <summary>The latest prune, if any. Its archive has dealt with what it covers.</summary>
    public Prune? Prune { get; init; }

    /// <summary>How many draws of the period it covers.</summary>
    public long PrunedDraws { get; private set; }

    public static string SubjectOf(string series) => SeriesEntry.NamePrefix + series;

    /// <summary>What a round must have in common with its series: its first entry, and the copies that follow it.</summary>
    public static string DigestOf(Opened opened, IEnumerable<BidPlaced> copies) =>
        BillEntry.HashOf([.. copies.Prepend<Entry>(opened).SelectMany(EntryText.WriteUtf8)]);

    public void TakeLog(string series, BillLeaf leaf)
    {
        _logLeaves.Add(LineOf(series, leaf.Size, new SeriesLeaf(leaf.Size, leaf.Hash)));
        if (period.Holds(leaf.At))
        {
            _due.Add(series);
        }
    }

    /// <param name="series">The series' id.</param>
    /// <param name="leaf">The batch's leaf.</param>
    /// <param name="isDue">Whether this audit must verify it.</param>
    public void TakeDraws(string series, DrawsLeaf leaf, bool isDue)
    {
        if (_lastBatches.TryGetValue(series, out var last) && leaf.Batch != last + 1)
        {
            findings.Add(SubjectOf(series), $"In the ledger its batch {leaf.Batch} of draws follows batch {last}.");
        }

        _lastBatches[series] = leaf.Batch;
        if (isDue && Prune?.Covers(leaf.Index, leaf.At) == true)
        {
            PrunedDraws += leaf.Draws;
        }
        else if (isDue)
        {
            _drawsLeaves.Add(LineOf(series, leaf.Batch, leaf));
            _due.Add(series);
        }
    }

    public void TakeRound(string round, string series, string digest)
    {
        _scheduled[round] = (series, digest);
        _due.Add(series);
    }

    public async Task RunAsync(ISeriesSource source)
    {
        using var draws = Parsed<DrawsLeaf>(_drawsLeaves).GetEnumerator();
        var hasDraws = draws.MoveNext();
        foreach (var (series, leaves) in LogLeavesBySeries())
        {
            if (_due.Remove(series))
            {
                await CheckAsync(source, series, leaves, DrawsOf(series)).ConfigureAwait(false);
            }
        }

        foreach (var series in _due)
        {
            findings.Add(SubjectOf(series), "It has rounds, but the ledger has no leaf for its log.");
        }

        foreach (var (round, (series, _)) in _scheduled.Where(pair => !findings.Names(SubjectOf(pair.Value.Series))))
        {
            findings.Add(Findings.OfRound(round), $"It names the series '{series}', whose log does not open it.");
        }

        IEnumerable<DrawsLeaf> DrawsOf(string series)
        {
            while (hasDraws && string.CompareOrdinal(draws.Current.Series, series) <= 0)
            {
                var next = draws.Current;
                hasDraws = draws.MoveNext();
                if (next.Series == series)
                {
                    yield return next.Leaf;
                }
            }
        }
    }

    public void Dispose()
    {
        _logLeaves.Dispose();
        _drawsLeaves.Dispose();
    }

    private static string LineOf<T>(string series, int place, T leaf) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{series}\t{place:D10}\t{JsonSerializer.Serialize(leaf, AuctionJson.Options)}"
        );

    private static IEnumerable<(string Series, T Leaf)> Parsed<T>(SortedLines lines) =>
        lines
            .Read()
            .Select(line => line.Split('\t'))
            .Select(fields => (fields[0], AuctionJson.Read<T>(Encoding.UTF8.GetBytes(fields[2]))));

    private IEnumerable<(string Series, Queue<SeriesLeaf> Leaves)> LogLeavesBySeries()
    {
        Queue<SeriesLeaf> own = [];
        var current = "";
        foreach (var (series, leaf) in Parsed<SeriesLeaf>(_logLeaves))
        {
            if (series != current && own.Count > 0)
            {
                yield return (current, own);
                own = [];
            }

            current = series;
            own.Enqueue(leaf);
        }

        if (own.Count > 0)
        {
            yield return (current, own);
        }
    }

    private async Task CheckAsync(
        ISeriesSource source,
        string id,
        Queue<SeriesLeaf> leaves,
        IEnumerable<DrawsLeaf> batches
    )
    {
        List<string> unverified = [];
        var log = new SeriesLogCheck(source, id, leaves, (series, opening) =>
            CheckOpening(series, opening, unverified)
        );
        var draws = new DrawCheck(source, id, log, cancel);
        try
        {
            foreach (var leaf in batches)
            {
                var (series, batch, passed) = await draws.RunAsync(leaf).ConfigureAwait(false);
                Drew(series, batch, passed, leaf.Index);
            }

            await log.AdvanceToAsync(log.SizeInLedger).ConfigureAwait(false);
        }
        catch (VerificationException fault)
        {
            findings.Add(SubjectOf(id), fault.Message);
        }

        foreach (var skip in log.Skips.Where(skip => period.Holds(skip.At)))
        {
            Noted(
                new(
                    SubjectOf(id),
                    FormattableString.Invariant(
                        $"Skipped: {skip.Count} of its openings, from {skip.First:u} to {skip.Last:u}."
                    )
                )
            );
        }

        foreach (var round in unverified)
        {
            if ((await source.StandingAsync(round).ConfigureAwait(false)).Refusal is { Kind: RefusalKind.NotFound })
            {
                findings.Add(
                    Findings.OfRound(round),
                    $"The log of the series '{id}' opens it, and the node does not have it."
                );
            }
        }
    }

    private void CheckOpening(SeriesState series, SeriesOpened opening, List<string> unverified)
    {
        if (!_scheduled.Remove(opening.Round, out var verified))
        {
            var wasArchived = opening.At < Prune?.Before;
            if (period.Holds(opening.At) && !wasArchived)
            {
                unverified.Add(opening.Round);
            }

            return;
        }

        var opened = series.RoundOf(opening);
        if (
            verified.Digest
            != DigestOf(opened, series.StandingBids().Select((bid, place) => bid.CopyInto(opened, place + 1)))
        )
        {
            findings.Add(
                Findings.OfRound(opening.Round),
                $"It did not open with the terms and the bids that then stood in the series '{series.Id}'."
            );
        }
    }
}
