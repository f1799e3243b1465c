using AuctionPlatform.Audit;
using AuctionPlatform.Server.Deadlines;
using AuctionPlatform.Server.Sharing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Rounds;

/// <summary>What every round on a node shares, behind one reference.</summary>
public sealed record RoundServices(
    IEventStore Store,
    Journal Journal,
    RoundLoader Loader,
    MasterKey Key,
    LogSigner Signer,
    Workers Workers,
    Clock Clock,
    ILogger<RoundServices> Logger,
    BidIntake? Intake = null
)
{
    public StreamServices Streams { get; } = new(Store, Journal, Key);
}
