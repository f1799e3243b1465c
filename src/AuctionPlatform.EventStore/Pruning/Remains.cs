using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Instant;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.EventStore.Pruning;

/// <summary>A leaf of the ledger that ends a round, or that records a batch of draws.</summary>
internal sealed record Ending(long Index, string Stream, int Size, DateTimeOffset At)
{
    public bool IsOfDraws => Streams.IsDraws(Stream);
}

/// <summary>What must outlive some rounds and draws. Their money is read from sealed parts, which nobody can have edited.</summary>
internal sealed class Remains(MasterKey key, IEnumerable<Ending> endings)
{
    // A round has one ending, whatever its size, and a series has one for each batch.
    private readonly Dictionary<(string Stream, long Batch), Ending> _unread = endings.ToDictionary(ending =>
        (ending.Stream, ending.IsOfDraws ? ending.Size : 0L)
    );

    private readonly Dictionary<(string Series, DateOnly Day), PrunedDay> _days = [];

    /// <summary>A stream whose ending was not among the rows, or null.</summary>
    public string? Missing => _unread.Values.FirstOrDefault()?.Stream;

    public AwardSums Sums { get; } = new();

    public List<string> Published { get; } = [];

    public IReadOnlyList<PrunedDay> Days => [.. _days.Values];

    /// <exception cref="DamagedStreamException">The row was changed.</exception>
    public void Take(EventRow row)
    {
        using var cipher = new StreamCipher(key, row.Stream);
        var index = (int)row.Version - 1;
        switch (row.Stored)
        {
            case RoundPacked packed:
                var pack = RoundPack.Open(packed, row.Stream, key);
                NoteTerms(row, pack.Opened);
                NoteEnding(row, pack.Outcome());
                break;
            case RoundEvent<Opened> opened:
                NoteTerms(row, opened.Entry);
                break;
            case RoundEvent<Settled> settled:
                NoteEnding(row, OutcomeSecret.Open(cipher, index, settled));
                break;
            case RoundEvent<Cancelled>:
                NoteEnding(row, outcome: null);
                break;
            case DrawsStored draws when _unread.Remove((row.Stream, row.Version)):
                NoteDraws(row, StoredDraws.Open(cipher, index, draws));
                break;
        }
    }

    private void NoteTerms(EventRow row, ReadOnlySpan<byte> opened)
    {
        if (EntryField.Text(opened, "disclosure"u8) == "open")
        {
            Published.Add(Streams.IdOf(row.Stream));
        }
    }

    private void NoteEnding(EventRow row, OutcomeSecret? outcome)
    {
        if (_unread.Remove((row.Stream, 0), out var ending) && outcome is not null)
        {
            Sums.Add(row.Position, ending.At, outcome);
        }
    }

    private void NoteDraws(EventRow row, StoredDraws stored)
    {
        var (batch, lines) = (stored.Batch, stored.AwardLines());
        Sums.Add(row.Position, lines);

        var before = _days.GetValueOrDefault((batch.Series, batch.Day))
            ?? new(batch.Series, batch.Day, 0, 0, Exact.Zero);
        _days[(batch.Series, batch.Day)] = before with
        {
            LastBatch = Math.Max(before.LastBatch, batch.Index),
            Draws = before.Draws + batch.Count,
            Billed = lines.Aggregate(before.Billed, (sum, line) => sum + Exact.Parse(line.Amount)),
        };
    }
}
