using AuctionPlatform.Server.Tests.Support;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(LongestFirst))]

namespace AuctionPlatform.Server.Tests.Support;

/// <summary>Starts the long classes of tests first, so that the run does not end with one of them alone.</summary>
internal sealed class LongestFirst : ITestCollectionOrderer
{
    // Parts of the names of classes that drive a browser, start processes or wait for time-outs.
    private static readonly string[] LongClasses =
    [
        "Browser",
        "Organisation",
        "CuriousOperator",
        "Restart",
        "LyingNode",
        "MailTests",
        "Guide",
        "Telemetry",
        "Model",
        "Recovery",
        "Ledger.Audit",
        "Membership",
        "Upgrade",
        "Projection",
        "PostgresSettings",
        "Prune",
        "Simulation",
        "CapacityForm",
        "LivePage",
        "Refusal",
        "Secrecy",
        "ShareTests",
        "ShopSample",
        "SeriesTests",
        "LastBid",
    ];

    public IReadOnlyCollection<TCollection> OrderTestCollections<TCollection>(
        IReadOnlyCollection<TCollection> testCollections
    )
        where TCollection : ITestCollection =>
        [
            .. DefaultTestCollectionOrderer
                .Instance.OrderTestCollections(testCollections)
                .OrderByDescending(collection => IsLong(collection)),
        ];

    private static bool IsLong(ITestCollection collection) =>
        LongClasses.Any(part => collection.TestCollectionDisplayName.Contains(part, StringComparison.Ordinal));
}
