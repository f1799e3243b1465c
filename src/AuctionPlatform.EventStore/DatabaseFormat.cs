using AuctionPlatform.Domain;

namespace AuctionPlatform.EventStore;

/// <summary>
/// The format that every node on the database understands, and so what this one may write or ask of another.
/// It rises once the last node of an older release has stopped, and never falls.
/// </summary>
public sealed class DatabaseFormat(int version)
{
    private volatile int _version = version;

    /// <summary>False while a node of any older release shares the database.</summary>
    public bool IsCurrent => IsAtLeast(Schema.FormatVersion);

    public bool IsAtLeast(int needed) => _version >= needed;

    /// <summary>The refusal for a feature that must wait for the upgrade, or null if it need not.</summary>
    /// <param name="needed">The format that brought the feature.</param>
    /// <param name="feature">The subject of a sentence, such as "Amending a round".</param>
    public Refusal? RefuseBelow(int needed, string feature) =>
        IsAtLeast(needed)
            ? null
            : ErrorCodes.UpgradePending.Refuse(
                $"{feature} must wait for the upgrade to end: a node of an older release still uses this database. "
                    + "It works a few seconds after the last one has stopped. Nothing was stored."
            );

    public void MarkCurrent() => _version = Schema.FormatVersion;
}
