namespace AuctionPlatform.Domain.Rounds;

/// <summary>An entry's place in its round's log, and its exact text.</summary>
public sealed record LoggedEntry(int Index, string Entry);
