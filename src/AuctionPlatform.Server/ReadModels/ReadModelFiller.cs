using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.Instant;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.ActivityLog;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Feed;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.Pruning;
using AuctionPlatform.Server.Publishing;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Trustees;
using JasperFx.Events;
using Marten;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.ReadModels;

/// <summary>Hands each event of a page to the features that show it, which then write one statement a table.</summary>
internal sealed partial class ReadModelFiller(MasterKey key, ILogger logger)
{
    public async Task FillAsync(IDocumentOperations operations, IReadOnlyList<IEvent> events, bool withTotals)
    {
        var rows = new PageRows();
        foreach (var row in events)
        {
            try
            {
                Apply(row, rows);
            }
            catch (Exception unreadable) when (IsDamage(unreadable))
            {
                LogUnreadable(logger, row.StreamKey, row.Version - 1, unreadable.Message);
            }
        }

        rows.Rounds.Queue(operations);
        rows.Feed.Queue(operations);
        rows.Published.Queue(operations);
        rows.Awards.Queue(operations, withTotals);
        rows.Bills.Queue(operations, withTotals);
        rows.Series.Queue(operations, withTotals);
        rows.Accounts.Queue(operations);
        rows.Notices.Queue(operations);
        rows.Duties.Queue(operations);
        foreach (var amended in rows.Rounds.Amendments)
        {
            try
            {
                await AmendmentRows.QueueAsync(operations, amended);
            }
            catch (Exception unreadable) when (IsDamage(unreadable))
            {
                LogUnreadable(logger, Streams.OfRound(amended.Round), amended.Index, unreadable.Message);
            }
        }

        rows.Activity.Queue(operations);
        rows.Pruned.Queue(operations, withTotals);
    }

    // The stream itself refuses to load, which is how its users learn. Halting would stop every other round's lists.
    private static bool IsDamage(Exception failure) =>
        failure is DamagedStreamException or InvalidAuctionException or IllegalHistoryException;

    [LoggerMessage(
        LogLevel.Error,
        "Entry {Index} of {Stream} was changed in the database, and is left out of the read models: {Cause}"
    )]
    private static partial void LogUnreadable(ILogger logger, string? stream, long index, string cause);

    private static void ApplyAccount(IEvent row, AccountEntry change, PageRows rows)
    {
        var stream = row.StreamKey!;
        rows.Accounts.Add(stream, change);
        rows.Activity.Add(row.Sequence, stream, change);
        rows.Notices.Add(row.Sequence, stream, (int)row.Version - 1, change);
    }

    private void Apply(IEvent row, PageRows rows)
    {
        var id = Streams.IdOf(row.StreamKey!);
        switch (row.Data)
        {
            case AccountChanged change:
                ApplyAccount(row, AuctionJson.Read<AccountEntry>(change.Entry), rows);
                break;
            case BillEntered entered:
                ApplyBill(row, entered, rows);
                break;
            case SeriesSummed when row.Version == 1:
                rows.Series.AddSeries(id);
                break;
            case SeriesSummed:
                break;
            case DrawsStored draws:
                ApplyDraws(row, draws, rows);
                break;
            case TrusteeAnswered answer:
                rows.Duties.Add(id, AuctionJson.Read<Answer>(answer.Entry));
                break;
            case PruneChanged change:
                rows.Activity.Add(row.Sequence, AuctionJson.Read<PruneEntry>(change.Entry));
                break;
            case RoundsPruned pruned:
                var batch = PrunedBatch.Open(key, row.StreamKey!, (int)row.Version - 1, pruned);
                rows.Pruned.Add(batch);
                rows.Published.AddPruned(batch.Published);
                batch.Draws.ToList().ForEach(rows.Series.Add);
                break;
            case RoundPacked packed:
                ApplyPack(row, packed, rows);
                break;
            case RoundPackEnded ended:
                rows.Feed.Add(row.Sequence, new Settled(id, (int)row.Version - 1, RoundPack.SettledAt(ended), []));
                break;
            default:
                ApplyEntry(row, (StoredEvent)row.Data, rows);
                break;
        }
    }

    // The awards take the round's own position, by which a bidder's list of its rounds finds them.
    private void ApplyPack(IEvent row, RoundPacked packed, PageRows rows)
    {
        if (row.Version != 1)
        {
            throw new DamagedStreamException("it is another place's entry");
        }

        var pack = RoundPack.Open(packed, row.StreamKey!, key);
        var opened = (Opened)EntryText.Read(pack.Opened);
        var outcome = pack.Outcome();
        rows.Rounds.AddPacked(row.Sequence, opened, pack, outcome.Outcome.Awards.Count);
        rows.Awards.Add(row.Sequence, new Settled(opened.Round, pack.EntryCount - 1, pack.SettledAt, []), outcome);
        rows.Feed.Add(row.Sequence, opened);
        rows.Published.Add(opened);
        rows.Activity.Add(row.Sequence, opened);
    }

    private void ApplyDraws(IEvent row, DrawsStored draws, PageRows rows)
    {
        using var cipher = new StreamCipher(key, row.StreamKey!);
        rows.Series.Add(row.Sequence, StoredDraws.Open(cipher, (int)row.Version - 1, draws));
    }

    private void ApplyBill(IEvent row, BillEntered entered, PageRows rows)
    {
        var stream = row.StreamKey!;
        using var cipher = new StreamCipher(key, stream);
        var opened = StoredBillEntry.Open(cipher, Streams.IdOf(stream), (int)row.Version - 1, entered);
        rows.Bills.Add(row.Sequence, opened.Line);
        rows.Series.Add(opened);
        rows.Activity.Add(row.Sequence, opened.Entry, opened.Figures);
        rows.Notices.Add(row.Sequence, opened.Entry);
    }

    private void ApplyEntry(IEvent row, StoredEvent stored, PageRows rows)
    {
        var stream = row.StreamKey!;
        var entry = EntryText.Read(stored.Entry);
        var isInPlace = entry.Round == Streams.IdOf(stream) && entry.Index == row.Version - 1;
        if (!isInPlace || stored.Type != EntryTypes.Of(entry).StoredName)
        {
            throw new DamagedStreamException("it is another place's entry");
        }

        if (entry is Settled)
        {
            using var cipher = new StreamCipher(key, stream);
            var outcome = OutcomeSecret.Open(cipher, entry.Index, stored);
            rows.Awards.Add(row.Sequence, entry, outcome);
            rows.Series.Add(entry, outcome.Outcome);
        }

        rows.Rounds.Add(row.Sequence, entry, stored);
        rows.Series.Add(row.Sequence, entry);
        rows.Feed.Add(row.Sequence, entry);
        rows.Published.Add(entry);
        rows.Duties.Add(entry);
        rows.Activity.Add(row.Sequence, entry);
        rows.Notices.Add(row.Sequence, stream, entry);
    }

    private sealed class PageRows
    {
        public RoundRows Rounds { get; } = new();

        public FeedRows Feed { get; } = new();

        public PrunedRows Pruned { get; } = new();

        public PublishedRows Published { get; } = new();

        public DutyRows Duties { get; } = new();

        public AwardRows Awards { get; } = new();

        public BillRows Bills { get; } = new();

        public SeriesRows Series { get; } = new();

        public AccountRows Accounts { get; } = new();

        public ActivityRows Activity { get; } = new();

        public NoticeRows Notices { get; } = new();
    }
}
