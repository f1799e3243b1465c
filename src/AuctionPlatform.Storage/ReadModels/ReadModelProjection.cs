using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;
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
        var rounds = new RoundRows();
        var awards = new AwardRows();
        var accounts = new AccountRows();
        foreach (var row in events)
        {
            try
            {
                Apply(row, rounds, awards, accounts);
            }
            catch (Exception unreadable) when (IsDamage(unreadable))
            {
                LogUnreadable(_logger, row.StreamKey, row.Version - 1, unreadable.Message);
            }
        }

        rounds.Queue(operations);
        awards.Queue(operations);
        accounts.Queue(operations);
        foreach (var amended in rounds.Amendments)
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
    }

    // The stream itself refuses to load, which is how its users learn. Halting would stop every other round's lists.
    private static bool IsDamage(Exception failure) =>
        failure is DamagedStreamException or InvalidAuctionException or IllegalHistoryException;

    [LoggerMessage(
        LogLevel.Error,
        "Entry {Index} of {Stream} was changed in the database, and is left out of the read models: {Cause}"
    )]
    private static partial void LogUnreadable(ILogger logger, string? stream, long index, string cause);

    private void Apply(IEvent row, RoundRows rounds, AwardRows awards, AccountRows accounts)
    {
        var stream = row.StreamKey!;
        var stored = (StoredEvent)row.Data;
        if (stored is AccountChanged)
        {
            accounts.Add(stream, AuctionJson.Read<AccountEntry>(stored.Entry));
            return;
        }

        var entry = EntryText.Read(stored.Entry);
        var isInPlace = entry.Round == Streams.IdOf(stream) && entry.Index == row.Version - 1;
        if (!isInPlace || stored.Type != EntryTypes.Of(entry).StoredName)
        {
            throw new DamagedStreamException("it is another place's entry");
        }

        if (entry is Settled)
        {
            using var cipher = new StreamCipher(_key, stream);
            awards.Add(row.Sequence, entry, SealedOutcome.Open(cipher, entry.Index, stored));
        }

        rounds.Add(row.Sequence, entry, stored);
    }
}
