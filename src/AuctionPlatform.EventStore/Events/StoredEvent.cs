using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.EventStore.Events;

/// <summary>An entry as the database holds it. Marten tells event types apart by class, so each has its own.</summary>
public abstract class StoredEvent
{
    /// <summary>The fixed name in the <c>type</c> column.</summary>
    public abstract string Type { get; }

    /// <summary>
    /// The entry's exact UTF-8 text. It is stored as a string, because jsonb would reorder an object's fields.
    /// </summary>
    public byte[] Entry { get; set; } = [];

    /// <summary>What the entry keeps secret, sealed.</summary>
    public byte[]? Secret { get; set; }

    /// <summary>The keyed digest by which a repeat of the request is recognised.</summary>
    public byte[]? Request { get; set; }

    /// <summary>How many bids stand after this entry, so that lists need not fold every bid.</summary>
    public int Bids { get; set; }

    /// <summary>The id of the master key behind the tag and the secret.</summary>
    public int Key { get; set; }

    public byte[] Tag { get; set; } = [];

    /// <summary>What a new event owes the ledger. It commits with the event, and is not read back.</summary>
    internal LedgerLeaf? Leaf { get; set; }

    /// <summary>How many entries before a new event have no row of their own, as in a packed round.</summary>
    internal int EntriesSkipped { get; init; }
}

/// <summary>The event that holds a round's entry of one type.</summary>
public sealed class RoundEvent<TEntry> : StoredEvent
    where TEntry : Entry
{
    private static readonly string StoredName = EntryTypes.Of(typeof(TEntry)).StoredName;

    public override string Type => StoredName;
}

public sealed class AccountChanged : StoredEvent
{
    public override string Type => "account_changed";
}

public sealed class TrusteeAnswered : StoredEvent
{
    public override string Type => "trustee_answered";
}

public sealed class WebhookChanged : StoredEvent
{
    public override string Type => "webhook_changed";
}

public sealed class PruneChanged : StoredEvent
{
    public override string Type => "prune_changed";
}

public sealed class RoundsPruned : StoredEvent
{
    public override string Type => "rounds_pruned";
}

public sealed class BillEntered : StoredEvent
{
    internal const string Name = "bill_entered";

    public override string Type => Name;
}
