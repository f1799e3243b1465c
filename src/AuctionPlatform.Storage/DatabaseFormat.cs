using AuctionPlatform.Domain;

namespace AuctionPlatform.Storage;

/// <summary>Whether this node may write what an older release would misread. Once it may, it always may.</summary>
public sealed class DatabaseFormat(int version)
{
    private volatile bool _isCurrent = version == Schema.FormatVersion;

    /// <summary>False while a node of an older release shares the database.</summary>
    public bool IsCurrent => _isCurrent;

    /// <summary>The refusal for a feature that must wait for the upgrade, or null if it need not.</summary>
    /// <param name="feature">The subject of a sentence, such as "Amending a round".</param>
    public Refusal? RefuseUntilCurrent(string feature) =>
        IsCurrent
            ? null
            : ErrorCodes.UpgradePending.Refuse(
                $"{feature} must wait for the upgrade to end: a node of release 1.0.0 still uses this database. "
                    + "It works a few seconds after the last one has stopped. Nothing was stored."
            );

    public void MarkCurrent() => _isCurrent = true;
}
