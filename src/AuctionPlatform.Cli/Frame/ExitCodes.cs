namespace AuctionPlatform.Cli;

internal static class ExitCodes
{
    public const int Done = 0;

    /// <summary>The request was understood and refused, or a verification failed.</summary>
    public const int Refused = 1;

    /// <summary>Bad usage or input.</summary>
    public const int BadInput = 2;

    /// <summary>What shells report for Ctrl+C.</summary>
    public const int Interrupted = 130;
}
