using System.Globalization;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Series;
using Microsoft.Extensions.Caching.Memory;

namespace AuctionPlatform.Server.Series;

/// <summary>A draw as the instant round that it stands for.</summary>
/// <param name="Opened">The round's first entry.</param>
/// <param name="Bids">The standing bids that took part, earliest first.</param>
public sealed record DrawnRound(Opened Opened, IReadOnlyList<(SeriesBid Bid, StandingSecret Secret)> Bids);

/// <summary>
/// Turns stored draws back into ordinary instant rounds. A batch names the entries of the series' log that it rests on,
/// so this reads only those. Entries never change, so a node keeps those in use.
/// </summary>
public sealed class DrawRounds(DrawReader draws, SeriesReader log, MasterKey key) : IDisposable
{
    // In bids and goods.
    private const int RememberedItems = 200_000;

    // Besides its bids, a round that settles has these entries: opened, closed, partitioned and settled.
    private const int EntriesOfSettled = 4;
    private const int EntriesOfCancelled = 2;

    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(2);

    private readonly MemoryCache _known = new(new MemoryCacheOptions { SizeLimit = RememberedItems });

    /// <summary>Adds the copy of a standing bid to a round that has just opened.</summary>
    public static StoredEvent Copy(RoundEvents round, SeriesBid bid, StandingSecret secret)
    {
        var copy = bid.CopyInto(round.State.Opened, round.State.Size);
        var mark = new KeyInUse(secret.KeyHash, Since: null).Mark(digest: null);
        return round.Add(copy, secret.Opening.Seal(round.Cipher, copy.Index, copy.Bidder), mark);
    }

    /// <summary>The view that the round's entries would give.</summary>
    public static RoundView ViewOf(Opened opened, DrawFigures figures)
    {
        var isSettled = figures.Winners is not null;
        return new(opened)
        {
            Status = isSettled ? RoundStatus.Settled : RoundStatus.Cancelled,
            BidCount = figures.Bids,
            EntryCount = figures.Bids + (isSettled ? EntriesOfSettled : EntriesOfCancelled),
            Reason = isSettled ? Closed.Instantly : RoundRules.TooFewBids(figures.Bids, opened.Terms),
        };
    }

    /// <summary>The reply to the operator that asked for it.</summary>
    public static RoundView ReplyOf(Opened opened, DrawFigures figures, Outcome? outcome) =>
        ViewOf(opened, figures) with
        {
            Outcome = outcome,
            Rejected = [],
            SatOut = figures.SatOut?.Select(spent => spent.Bidder).ToList(),
        };

    /// <summary>The draw with an id, or null if there is none.</summary>
    /// <exception cref="DamagedStreamException">Its batch is missing or was changed.</exception>
    public async Task<FoundDraw?> FindAsync(string id) =>
        await draws.FindAsync([id]).Select(found => found.Draw).FirstOrDefaultAsync();

    /// <inheritdoc cref="DrawReader.ArchiveOfAsync"/>
    public Task<string?> ArchiveOfAsync(string id) => draws.ArchiveOfAsync(id);

    /// <summary>Gives any draw of one batch as a round.</summary>
    /// <exception cref="DamagedStreamException">An entry that the batch rests on is missing or was changed.</exception>
    public async Task<Func<FoundDraw, DrawnRound>> OpenerOfAsync(StoredDraws stored)
    {
        var series = stored.Batch.Series;
        var rules = await RulesAsync(series, stored.Sources.Terms);
        var entries = await EntriesAsync(series, [.. stored.Sources.Opened, .. stored.Sources.Unopened]);
        var standing = entries
            .Select(entry => (Bid: (SeriesBid)entry.Entry, Secret: entry.Bid!))
            .ToDictionary(one => one.Bid.Bidder);
        return draw =>
        {
            var satOut = (draw.Figures.SatOut ?? []).Select(spent => spent.Bidder).ToHashSet();
            var opened = rules.Open(stored.Batch, draw.Entry, standing.Keys.Union(satOut));
            var taking = opened
                .Terms.Roster!.Select(line => line.Bidder)
                .Where(bidder => standing.ContainsKey(bidder) && !satOut.Contains(bidder));
            return new(opened, [.. taking.Select(bidder => standing[bidder]).OrderBy(one => one.Bid.Index)]);
        };
    }

    /// <summary>One draw as a round.</summary>
    /// <exception cref="DamagedStreamException">An entry that its batch rests on is missing or was changed.</exception>
    public async Task<DrawnRound> OpenAsync(FoundDraw draw) => (await OpenerOfAsync(draw.Stored))(draw);

    /// <summary>A page of a series' batches for an audit, with the bids that they opened.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public async Task<DrawPage> ExportAsync(string series, int first, int limit)
    {
        var (batches, last) = await draws.PageAsync(series, first, limit);
        var bids = await EntriesAsync(
            series,
            [.. batches.SelectMany(stored => stored.Sources.Opened).Distinct().Order()]
        );
        return new(
            batches.ConvertAll(stored => stored.Export()),
            bids.ConvertAll(bid => new Opening(
                bid.Entry.Index,
                bid.Bid!.Opening.Amount,
                Convert.ToBase64String(bid.Bid.Salt)
            )),
            last?.ToString(CultureInfo.InvariantCulture)
        );
    }

    public void Dispose() => _known.Dispose();

    /// <summary>The events that a draw would have had as an instant round. It settles it again, which may take long.</summary>
    public List<StoredEvent> EventsOf(DrawnRound round, FoundDraw draw)
    {
        var opened = round.Opened;
        using var events = new RoundEvents(key, opened.Round);
        List<StoredEvent> all = [events.Add(opened)];
        all.AddRange(round.Bids.Select(one => Copy(events, one.Bid, one.Secret)));
        var state = events.State;
        all.Add(events.Add(RoundRules.Close(state, opened.At) with { By = opened.By }));
        if (state.IsFinished)
        {
            return all;
        }

        var partition = Settlement.PartitionByRanking(state, () => Settlement.Ranking(state, AmountOf));
        var secret = OutcomeSecret.Of(
            Settlement.Price(state, partition, AmountOf),
            state.Terms,
            draw.Stored.SeedOf(draw.Place)
        );
        all.Add(
            events.Add(
                new Partitioned(
                    state.Id,
                    state.Size,
                    opened.At,
                    partition.Bundles,
                    partition.Certificate,
                    partition.Warnings
                )
            )
        );
        all.Add(
            events.Add(
                new Settled(state.Id, state.Size, opened.At, secret.Commit()),
                secret.Seal(events.Cipher, state.Size)
            )
        );
        return all;

        Exact AmountOf(BidPlaced copy) => round.Bids[copy.Index - 1].Secret.Amount;
    }

    private async Task<DrawRules> RulesAsync(string series, int index)
    {
        if (_known.Get((series, index)) is DrawRules known)
        {
            return known;
        }

        var entry = (SeriesTerms)(await log.EntriesAtAsync(series, [index]))[0].Entry;
        return Keep(series, index, new DrawRules(entry), entry.Terms.Goods.Count + (entry.Terms.Roster?.Count ?? 0));
    }

    private async Task<List<StoredSeriesEntry>> EntriesAsync(string series, int[] indexes)
    {
        var entries = indexes.ToDictionary(index => index, index => _known.Get((series, index)) as StoredSeriesEntry);
        int[] missing = [.. indexes.Where(index => entries[index] is null)];
        foreach (var entry in missing.Length == 0 ? [] : await log.EntriesAtAsync(series, missing))
        {
            entries[entry.Entry.Index] = Keep(series, entry.Entry.Index, entry, size: 1);
        }

        return [.. indexes.Select(index => entries[index]!)];
    }

    private T Keep<T>(string series, int index, T value, int size) =>
        _known.Set((series, index), value, new MemoryCacheEntryOptions { Size = size, SlidingExpiration = KeptFor });
}
