using AuctionPlatform.Domain;
using AuctionPlatform.EventStore.Sealing;

namespace AuctionPlatform.EventStore;

/// <summary>The refusals that come from storage, not from a rule.</summary>
public static class Refusals
{
    public static Refusal Busy { get; } =
        Refusal.Unavailable("This node has more writes waiting than it can hold. Nothing was stored.");

    public static Refusal DatabaseAway { get; } = Refusal.Unavailable("The database is not answering.");

    public static Refusal OutOfConnections { get; } =
        Refusal.Unavailable(
            "PostgreSQL has no connection to spare (too many clients). Raise its max_connections, or the connection "
                + $"limit of the role or database: by default each node takes up to {PoolSizes.OfNode}."
        );

    public static Refusal NotConfirmed { get; } =
        Refusal.Unavailable(
            "The database did not confirm a write, so this request may or may not have taken effect. Send it again, with the same Idempotency-Key or round id."
        );

    /// <summary>The refusal for an outage of the database, or null if the failure is none.</summary>
    public static Refusal? OfOutage(Exception failure)
    {
        if (!Database.IsOutage(failure))
        {
            return null;
        }

        return Database.IsOutOfConnections(failure) ? OutOfConnections : DatabaseAway;
    }

    public static Refusal Damaged(ErrorCode code, string owner, DamagedStreamException cause) =>
        code.Refuse(
            $"The stored log of {owner} was tampered with or damaged: {cause.Message}. Restore it from a backup."
        );
}
