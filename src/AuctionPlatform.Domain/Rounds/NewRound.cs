using System.Diagnostics.CodeAnalysis;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>A request for a round. With bids it is an instant round, recorded and settled at once.</summary>
public sealed record NewRound : RoundTerms
{
    /// <summary>Starts from the default terms.</summary>
    public NewRound() { }

    /// <summary>Starts from the given terms.</summary>
    [SetsRequiredMembers]
    public NewRound(RoundTerms terms)
        : base(terms) { }

    /// <summary>Generated if absent. Choosing one makes the request safe to repeat.</summary>
    public string? Id { get; init; }

    /// <summary>The bids of an instant round.</summary>
    public IReadOnlyList<Bid>? Bids { get; init; }
}
