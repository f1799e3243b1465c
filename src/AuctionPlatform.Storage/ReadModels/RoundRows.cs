using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using Marten;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>What a page of events changes in the round list and the feed.</summary>
internal sealed class RoundRows
{
    private readonly List<(long Position, Opened Entry, byte[] Text)> _opened = [];
    private readonly Dictionary<string, Standing> _standing = [];
    private readonly List<(long Position, string Type, Entry Entry)> _news = [];

    public void Add(long position, Entry entry, StoredEvent stored)
    {
        var reason = (entry as Closed)?.Reason
            ?? (entry as Cancelled)?.Reason
            ?? _standing.GetValueOrDefault(entry.Round).Reason;
        Validation.CheckText(reason ?? "", "the reason");
        if (entry is Opened opened)
        {
            // Folding it checks it, so that an edited text cannot reach a column that would refuse it.
            _opened.Add((position, new RoundState(opened).Opened, stored.Entry));
        }

        var phase = entry is Opened ? "open" : entry.Type;
        _standing[entry.Round] = new(phase, stored.Bids, entry.Index + 1, reason);
        if (entry is Opened or Settled or Cancelled)
        {
            _news.Add((position, entry is Opened ? "round.created" : $"round.{phase}", entry));
        }
    }

    public void Queue(IDocumentOperations operations)
    {
        QueueNew(operations);
        QueueChanged(operations);
        operations.QueueRows("insert into auction.feed select * from unnest(?, ?, ?, ?)", _news, news =>
            [
                news.Column(item => item.Position),
                news.Column(item => item.Type),
                news.Column(item => item.Entry.Round),
                news.Column(item => item.Entry.At.ToUniversalTime()),
            ]
        );
    }

    private void QueueNew(IDocumentOperations operations)
    {
        var rounds = _opened.ConvertAll(round =>
            (round.Position, round.Entry.Round, round.Entry.Terms, round.Text, Now: _standing[round.Entry.Round])
        );
        _opened.ForEach(round => _standing.Remove(round.Entry.Round));
        operations.QueueRows(
            "insert into auction.rounds select * from unnest(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            rounds,
            rows =>
                [
                    rows.Column(round => round.Position),
                    rows.Column(round => round.Round),
                    rows.Column(round => round.Terms.Title),
                    rows.Column(round => RoundQueries.Searchable($"{round.Round} {round.Terms.Title}")),
                    rows.Column(round => round.Terms.OpensAt?.ToUniversalTime()),
                    rows.Column(round => round.Terms.ClosesAt?.ToUniversalTime()),
                    rows.Column(round => round.Terms.Roster is not null),
                    rows.Column(round => round.Text),
                    rows.Column(round => round.Now.Phase),
                    rows.Column(round => round.Now.Bids),
                    rows.Column(round => round.Now.Entries),
                    rows.Column(round => round.Now.Reason),
                ]
        );
        operations.QueueRows(
            "insert into auction.guests select * from unnest(?, ?)",
            rounds
                .SelectMany(round => round.Terms.Roster ?? [], (round, line) => (line.Bidder, round.Position))
                .ToList(),
            guests => [guests.Column(guest => guest.Bidder), guests.Column(guest => guest.Position)]
        );
    }

    private void QueueChanged(IDocumentOperations operations) =>
        operations.QueueRows(
            """
            update auction.rounds r set phase = c.phase, bids = c.bids, entries = c.entries, reason = coalesce(c.reason, r.reason)
            from unnest(?, ?, ?, ?, ?) as c (id, phase, bids, entries, reason) where r.id = c.id
            """,
            _standing.ToList(),
            changes =>
                [
                    changes.Column(change => change.Key),
                    changes.Column(change => change.Value.Phase),
                    changes.Column(change => change.Value.Bids),
                    changes.Column(change => change.Value.Entries),
                    changes.Column(change => change.Value.Reason),
                ]
        );

    private readonly record struct Standing(string Phase, int Bids, int Entries, string? Reason);
}
