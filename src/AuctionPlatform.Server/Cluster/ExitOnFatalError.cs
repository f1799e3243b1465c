namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// Ends a silo that the others have declared dead. It does not drain, since its rounds now live elsewhere.
/// Orleans's own handler would abort, and write a core dump that holds the master key.
/// </summary>
internal sealed class ExitOnFatalError : IFatalErrorHandler
{
    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        // Orleans follows its reason with the whole membership table.
        var reason = exception?.Message ?? context?.Split(" Membership: ")[0];
        Console.Error.WriteLine($"This silo is out of the cluster, and stops. Start it again to rejoin. {reason}");
        Environment.Exit(1);
    }
}
