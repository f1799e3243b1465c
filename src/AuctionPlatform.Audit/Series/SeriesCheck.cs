using System.Globalization;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Ledger;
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

    private readonly Dictionary<string, ScheduledRound> _scheduled = [];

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

    public void TakeRound(string round, ScheduledRound scheduled)
    {
        _scheduled[round] = scheduled;
        _due.Add(scheduled.Series);
    }

    public async Task RunAsync(ISeriesSource source)
    {
        using var draws = _drawsLeaves
            .Read()
            .Select(line => line.Split('\t'))
            .Select(fields => (Series: fields[0], Leaf: LeafIn<DrawsLeaf>(fields)))
            .GetEnumerator();
        var hasDraws = draws.MoveNext();
        foreach (var group in _logLeaves.ReadGroups())
        {
            var series = group[0][0];
            if (_due.Remove(series))
            {
                Queue<SeriesLeaf> leaves = new(group.Select(LeafIn<SeriesLeaf>));
                await CheckAsync(source, series, leaves, DrawsOf(series)).ConfigureAwait(false);
            }
        }

        foreach (var series in _due.Where(_lastBatches.ContainsKey))
        {
            findings.Add(SubjectOf(series), "It has draws, but the ledger has no leaf for its log.");
        }

        foreach (var (round, (series, digest)) in _scheduled)
        {
            if (digest is not null && !findings.Names(SubjectOf(series)))
            {
                findings.Add(Findings.OfRound(round), $"It names the series '{series}', whose log does not open it.");
            }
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
        string.Create(CultureInfo.InvariantCulture, $"{series}\t{place:D10}\t{Checks.Json(leaf)}");

    private static T LeafIn<T>(string[] fields) => AuctionJson.Read<T>(Encoding.UTF8.GetBytes(fields[2]));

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
        var copies = series.StandingBids().Select((bid, place) => bid.CopyInto(opened, place + 1));
        if (verified.Digest != ScheduledRound.DigestOf(opened, copies))
        {
            findings.Add(
                Findings.OfRound(opening.Round),
                $"It did not open with the terms and the bids that then stood in the series '{series.Id}'."
            );
        }
    }
}
