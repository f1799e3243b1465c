using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Instant;
using AuctionPlatform.Storage.Sealing;
using AuctionPlatform.Storage.Trustees;
using JasperFx.Events;
using JasperFx.Events.Projections;
using Marten;
using Marten.Events.Projections;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Storage.ReadModels;

/// <summary>
/// Fills every read model from a page of events, with one statement for each table.
/// Bids are not among its events, so its work grows with rounds and awards, not with bidding.
/// </summary>
internal sealed partial class ReadModelProjection : ProjectionBase, IProjection
{
    /// <summary>Its row in Marten's table of progress.</summary>
    public const string Shard = "ReadModels:All";

    public const int PageEvents = 500;

    private readonly MasterKey _key;
    private readonly ILogger _logger;

    public ReadModelProjection(MasterKey key, ILogger logger)
    {
        (_key, _logger) = (key, logger);
        Name = "ReadModels";
        Options.BatchSize = PageEvents;
        Options.MaximumHopperSize = 4 * PageEvents;
        foreach (var type in Events.EventTypes.Projected)
        {
            IncludeType(type.Class);
        }
    }

    public static string[] EventTypes => [.. Events.EventTypes.Projected.Select(type => type.Name)];

    public async Task ApplyAsync(
        IDocumentOperations operations,
        IReadOnlyList<IEvent> events,
        CancellationToken cancellation
    )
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
                LogUnreadable(_logger, row.StreamKey, row.Version - 1, unreadable.Message);
            }
        }

        rows.Rounds.Queue(operations);
        rows.Awards.Queue(operations);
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
                LogUnreadable(_logger, Streams.OfRound(amended.Round), amended.Index, unreadable.Message);
            }
        }

        rows.Activity.Queue(operations);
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
            case TrusteeAnswered answer:
                rows.Duties.Add(id, AuctionJson.Read<Answer>(answer.Entry));
                break;
            case RoundPacked packed:
                ApplyPack(row, packed, rows);
                break;
            case RoundPackEnded ended:
                rows.Rounds.Announce(
                    row.Sequence,
                    new Settled(id, (int)row.Version - 1, RoundPack.SettledAt(ended), [])
                );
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

        var pack = RoundPack.Open(packed, row.StreamKey!, _key);
        var opened = (Opened)EntryText.Read(pack.Opened);
        var outcome = pack.Outcome();
        rows.Rounds.AddPacked(row.Sequence, opened, pack, outcome.Outcome.Awards.Count);
        rows.Awards.Add(row.Sequence, new Settled(opened.Round, pack.EntryCount - 1, pack.SettledAt, []), outcome);
        rows.Activity.Add(row.Sequence, opened);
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
            using var cipher = new StreamCipher(_key, stream);
            rows.Awards.Add(row.Sequence, entry, SealedOutcome.Open(cipher, entry.Index, stored));
        }

        rows.Rounds.Add(row.Sequence, entry, stored);
        rows.Duties.Add(entry);
        rows.Activity.Add(row.Sequence, entry);
        rows.Notices.Add(row.Sequence, stream, entry);
    }

    private sealed class PageRows
    {
        public RoundRows Rounds { get; } = new();

        public DutyRows Duties { get; } = new();

        public AwardRows Awards { get; } = new();

        public AccountRows Accounts { get; } = new();

        public ActivityRows Activity { get; } = new();

        public NoticeRows Notices { get; } = new();
    }
}
