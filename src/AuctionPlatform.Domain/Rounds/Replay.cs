using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>Terms to change when a round is computed again. With none, it is computed as recorded.</summary>
public sealed record WhatIf(string? Mechanism = null, Exact? Epsilon = null, Exact? Reserve = null)
{
    /// <summary>The terms with these changes.</summary>
    public RoundTerms ApplyTo(RoundTerms terms) =>
        terms with
        {
            Mechanism = Mechanism ?? terms.Mechanism,
            Epsilon = Epsilon ?? terms.Epsilon,
            Reserve = Reserve ?? terms.Reserve,
        };
}

/// <summary>An outcome computed again from a round's entries, and whether it equals the recorded one.</summary>
public sealed record Replay(Outcome Outcome, bool MatchesRecorded);
