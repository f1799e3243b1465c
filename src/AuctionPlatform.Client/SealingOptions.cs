using AuctionPlatform.Audit;

namespace AuctionPlatform.Client;

/// <summary>How to place a bid in a round with trustees.</summary>
public sealed record SealingOptions
{
    /// <summary>If set, a round that names any other trustee is refused before anything is sent.</summary>
    public IReadOnlyCollection<TrusteeKey>? Trustees { get; init; }

    /// <summary>If set, the bid is refused when the caller's bid has changed after the entry with this index.</summary>
    public int? Seen { get; init; }

    /// <summary>Makes the call safe to repeat, on this client or on one with the same <see cref="Secret"/>.</summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>
    /// 32 random bytes from which seeds derive, so that a repeat after a restart gives the same envelope. Guard them
    /// as you would a receipt, and never derive them from your API key, which the node sees.
    /// </summary>
    public ReadOnlyMemory<byte>? Secret { get; init; }
}
