using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>Terms to change when a round is computed again. With none, it is computed as recorded.</summary>
public sealed record WhatIf(string? Mechanism = null, Exact? Epsilon = null, Exact? Reserve = null);

/// <summary>An outcome computed again from a round's entries, and whether it equals the recorded one.</summary>
public sealed record Replay(Outcome Outcome, bool MatchesRecorded);
