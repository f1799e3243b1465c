namespace AuctionPlatform.Domain.Rounds;

/// <summary>The limits that only a recorded round has. The others are in <see cref="Mechanisms.Limits"/>.</summary>
public static class RoundLimits
{
    /// <summary>Characters in a description.</summary>
    public const int DescriptionCharacters = 20_000;

    /// <summary>Amendments of one round.</summary>
    public const int Amendments = 100;
}
