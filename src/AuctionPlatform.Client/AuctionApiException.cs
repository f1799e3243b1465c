namespace AuctionPlatform.Client;

/// <summary>The server refused a request, or could not serve it within the time for retries.</summary>
public sealed class AuctionApiException(Problem problem) : Exception(problem.Detail)
{
    /// <summary>What the server said.</summary>
    public Problem Problem => problem;
}
