namespace AuctionPlatform.Mechanisms;

/// <summary>Bad input. The message is one sentence for the user, which names the place and the cause.</summary>
/// <param name="message">That sentence.</param>
/// <param name="innerException">The fault behind it, if any.</param>
public sealed class InvalidAuctionException(string message, Exception? innerException = null)
    : Exception(message, innerException)
{
    /// <summary>Whether there were more goods or bidders than a limit allows.</summary>
    public bool PastLimit { get; init; }
}
