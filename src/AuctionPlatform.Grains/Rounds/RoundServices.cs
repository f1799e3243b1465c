using AuctionPlatform.Audit;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Sealing;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Grains.Rounds;

/// <summary>What every round on a node shares, behind one reference.</summary>
public sealed record RoundServices(
    IEventStore Store,
    Journal Journal,
    RoundArchive Archive,
    MasterKey Key,
    LogSigner Signer,
    Workers Workers,
    Clock Clock,
    ILogger<RoundServices> Logger
);
