using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Series;

/// <summary>
/// A series in memory, from one read until a commit of its log fails. It holds the standing bids and the right edge of
/// the log's tree, so neither its size nor the time to read it grows with the log or the draws. It takes one call at a time.
/// </summary>
public sealed class SeriesWriter : IDisposable
{
    // An entry weighs 1, and terms weigh 1 more for every so many goods and lines of their roster.
    private const int LeastWeightBetweenSummaries = 500;
    private const int ItemsOfWeight = 10;

    private readonly StreamServices _services;
    private readonly string _name;
    private readonly StreamCipher _cipher;
    private readonly StreamCipher _drawsCipher;
    private readonly Dictionary<string, StandingSecret> _secrets;
    private readonly List<SeriesEvent> _added = [];
    private MerkleFrontier _tree = new();
    private byte[] _lastTag = [];
    private int _weightSinceSummary;
    private DateTimeOffset _lastDrawAt;

    private SeriesWriter(StreamServices services, SeriesState state, Dictionary<string, StandingSecret> secrets)
    {
        _services = services;
        _name = Streams.OfSeries(state.Id);
        _cipher = new(services.Key, _name);
        _drawsCipher = new(services.Key, Streams.OfDraws(state.Id));
        _secrets = secrets;
        State = state;
    }

    /// <summary>It runs ahead of the database while <see cref="HasUncommitted"/>.</summary>
    internal SeriesState State { get; }

    public bool HasUncommitted => _added.Count > 0;

    /// <summary>How many batches of draws are stored.</summary>
    public int Batches { get; private set; }

    /// <summary>Starts a series that is believed not to exist. Commit it next.</summary>
    public static SeriesWriter Begin(StreamServices services, SeriesCreated created)
    {
        var writer = new SeriesWriter(services, SeriesState.Begin(created), []);
        writer.Record(created, secret: null, request: null);
        return writer;
    }

    /// <summary>Null if there is no such series.</summary>
    /// <exception cref="DamagedStreamException">A row is missing or was changed.</exception>
    public static async Task<SeriesWriter?> LoadAsync(
        StreamServices services,
        SeriesReader log,
        DrawReader draws,
        string id
    )
    {
        var (first, rows) = await log.TailAsync(id);
        if (rows.Count == 0)
        {
            return null;
        }

        var batches = await draws.CountAsync(id);
        var lastDrawAt = batches == 0 ? null : await draws.TimeOfAsync(id, batches - 1);

        using var cipher = new StreamCipher(services.Key, Streams.OfSeries(id));
        var (last, summary) = StoredSeriesEntry.Open(cipher, first, rows[0]);
        if (summary is null)
        {
            throw new DamagedStreamException($"entry {first} is not the one that was written");
        }

        var writer = new SeriesWriter(services, new(summary.State), summary.Secrets.ToDictionary());
        foreach (var row in rows.Skip(1))
        {
            last = StoredSeriesEntry.Open(cipher, writer.State.Size, row).Entry;
            writer.Fold(last.Entry, last.Bid);
        }

        writer._tree = last.TreeAfter();
        writer._lastTag = rows[^1].Tag;
        writer._lastDrawAt = lastDrawAt.GetValueOrDefault();
        writer.Batches = batches;
        return writer;
    }

    /// <summary>The time of the next entry or draw. It never runs backwards, even on a node with a slower clock.</summary>
    public DateTimeOffset Stamp(DateTimeOffset now)
    {
        var last = State.LastAt > _lastDrawAt ? State.LastAt : _lastDrawAt;
        return now > last ? now : last;
    }

    public StandingSecret SecretOf(SeriesBid standing) => _secrets[standing.Bidder];

    /// <summary>The keyed digest by which a repeat of a request is found.</summary>
    public byte[] Digest(string request) => new TagChain(_services.Key, _name).Digest(Encoding.UTF8.GetBytes(request));

    /// <summary>Adds an entry that the rules have passed to the next commit.</summary>
    public void Add(SeriesEntry entry, StandingSecret? secret = null, byte[]? request = null)
    {
        Fold(entry, secret);
        Record(entry, secret, request);
    }

    /// <summary>Commits the added entries, with one leaf for them all. Unless they are stored, the writer is of no more use.</summary>
    /// <param name="nextOpening">When the series must be woken.</param>
    /// <param name="round">The round that one of them opens.</param>
    public Task<Commit> CommitAsync(DateTimeOffset? nextOpening, StreamWrite? round = null)
    {
        StoredEvent[] events = [.. _added];
        var size = State.Size - events.Length;
        var last = _added[^1];
        last.Fence = new(State.Id, size, Batches) { Round = round };
        last.Leaf = StreamLeaves.OfLog(
            _name,
            EntryField.Text(last.Entry, "type"u8),
            State.Size,
            Convert.ToBase64String(_tree.Root()),
            last
        );
        _added.Clear();
        return _services
            .Journal.AppendTo(_name, size)
            .Append(events, nextOpening is null ? Alarm.Off : new(nextOpening));
    }

    /// <summary>Commits draws as one row. A conflict may also mean that the id of one of them is taken.</summary>
    internal async Task<Commit> CommitAsync(
        DrawBatch batch,
        IReadOnlyList<(DrawEntry Entry, PlayedDraw Played)> draws,
        IEnumerable<string> ownIds
    )
    {
        var stream = Streams.OfDraws(State.Id);
        var row = StoredDraws.Seal(_drawsCipher, batch, State.TermsEntry.Index, draws);
        StoredDraws.ChainAt(_services.Key, stream, Batches).Extend(row);
        row.Fence = new(State.Id, State.Size, Batches) { Names = [.. ownIds.Select(Streams.OfRound)] };
        row.Leaf = StreamLeaves.OfLog(stream, "drawn", Batches + 1, BillEntry.HashOf(row.Entry), row) with
        {
            Draws = draws.Count,
        };

        var fate = await _services.Journal.AppendTo(stream, Batches).Append([row]);
        if (fate == Commit.Stored)
        {
            Batches++;
            _lastDrawAt = batch.At;
        }

        return fate;
    }

    public void Dispose()
    {
        _cipher.Dispose();
        _drawsCipher.Dispose();
    }

    private static int WeightOf(RoundTerms terms) => (terms.Goods.Count + (terms.Roster?.Count ?? 0)) / ItemsOfWeight;

    private void Fold(SeriesEntry entry, StandingSecret? secret)
    {
        State.Evolve(entry);
        _weightSinceSummary += 1 + (entry is SeriesTerms amended ? WeightOf(amended.Terms) : 0);
        if (entry is SeriesBid bid)
        {
            _secrets[bid.Bidder] = secret!;
        }
    }

    private void Record(SeriesEntry entry, StandingSecret? secret, byte[]? request)
    {
        var text = entry.WriteUtf8();
        var summary = SummaryIfDue(entry.Index);
        var plain = JsonSerializer.SerializeToUtf8Bytes(
            new SeriesSecret(SHA256.HashData(text), _tree.Hashes.ToArray(), secret, summary),
            AuctionJson.Options
        );

        SeriesEvent stored = summary is null ? new SeriesEntered() : new SeriesSummed();
        stored.Entry = text;
        stored.Secret = _cipher.Seal(entry.Index, StoredSeriesEntry.OwnerOf(text), plain);
        stored.Request = request;
        stored.Bids = State.BidCount;
        _lastTag = new TagChain(_services.Key, _name, entry.Index, _lastTag).Extend(stored).Tag;
        _tree.Append(text);
        _added.Add(stored);
    }

    // A larger summary comes more rarely, so that summaries never make up most of the log.
    private SealedSummary? SummaryIfDue(int index)
    {
        var gap = Math.Max(LeastWeightBetweenSummaries, _secrets.Count + WeightOf(State.Terms));
        if (index > 0 && _weightSinceSummary < gap)
        {
            return null;
        }

        _weightSinceSummary = 0;
        return new(State.Summarize(), State.StandingBids().ToDictionary(bid => bid.Bidder, SecretOf));
    }
}
