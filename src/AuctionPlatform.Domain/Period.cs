using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain;

/// <summary>A stretch of time. Either end may be left open.</summary>
/// <param name="From">Its first instant.</param>
/// <param name="To">The first instant after it.</param>
public sealed record Period(DateTimeOffset? From = null, DateTimeOffset? To = null)
{
    /// <summary>The period with neither end.</summary>
    public static Period Always { get; } = new();

    /// <summary>Throws <see cref="InvalidAuctionException"/> if it ends before it starts.</summary>
    public void Check()
    {
        if (To < From)
        {
            throw new InvalidAuctionException("The period ends before it starts: 'to' must not be before 'from'.");
        }
    }
}
