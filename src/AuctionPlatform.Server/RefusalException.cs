namespace AuctionPlatform.Server;

/// <summary>Refuses a request from a place that has no result to return, such as the reading of its body.</summary>
internal sealed class RefusalException(Refusal refusal) : Exception(refusal.Message)
{
    public Refusal Refusal => refusal;
}
