using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>Terms to change when a round is computed again. With none, it is computed as recorded.</summary>
public sealed record WhatIf(string? Mechanism = null, Exact? Epsilon = null, Exact? Reserve = null)
{
    /// <summary>How many of the best bidders share the goods. To lift a round's own limit, give a large one.</summary>
    public int? MaxWinners { get; init; }

    /// <summary>The most that a bundle may weigh. To lift a round's own limit, give a large one.</summary>
    public Exact? MaxWeight { get; init; }

    /// <summary>The terms with these changes.</summary>
    public RoundTerms ApplyTo(RoundTerms terms) =>
        terms with
        {
            Mechanism = Mechanism ?? terms.Mechanism,
            Epsilon = Epsilon ?? terms.Epsilon,
            Reserve = Reserve ?? terms.Reserve,
            MaxWinners = MaxWinners ?? terms.MaxWinners,
            MaxWeight = MaxWeight ?? terms.MaxWeight,
        };
}

/// <summary>An outcome computed again from a round's entries, and whether it equals the recorded one.</summary>
public sealed record Replay(Outcome Outcome, bool MatchesRecorded);
