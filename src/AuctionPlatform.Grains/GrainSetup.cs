using AuctionPlatform.Grains.Accounts;
using AuctionPlatform.Grains.Cluster;
using AuctionPlatform.Grains.Ledger;
using AuctionPlatform.Grains.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Events;
using AuctionPlatform.Storage.Ledger;
using AuctionPlatform.Storage.ReadModels;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Serialization;
using Orleans.Serialization.Cloning;

namespace AuctionPlatform.Grains;

public static class GrainSetup
{
    /// <summary>
    /// Adds storage and the grains. Call it after <c>AddCluster</c>, so that the loops start after the silo and stop
    /// before it.
    /// </summary>
    public static void AddGrains(
        this IServiceCollection services,
        NodeRole role,
        Database database,
        Identity identity,
        Clock clock
    )
    {
        services.AddSingleton(database).AddSingleton(database.Key).AddSingleton(clock);
        services.AddSingleton(new DatabaseFormat(identity.FormatVersion)).AddHostedService<UpgradeWatch>();
        services.AddSingleton(database.Key.SignerOf(identity.LogName));
        services.AddSingleton<LedgerSequencer>().AddSingleton<LedgerReader>().AddSingleton<LedgerInspection>();
        services.AddSingleton<IEventStore, PostgresEventStore>().AddSingleton<Journal>().AddSingleton<Alarms>();
        services
            .AddSingleton<RoundQueries>()
            .AddSingleton<AccountQueries>()
            .AddSingleton<ChargeQueries>()
            .AddSingleton<ReadModelProgress>()
            .AddTransient<ReadModelDaemon>();
        services
            .AddSingleton<Workers>()
            .AddSingleton<RoundArchive>()
            .AddSingleton<RoundServices>()
            .AddSingleton<LocalRounds>()
            .AddSingleton<LocalAccounts>()
            .AddSingleton<InstantRounds>();

        // Between nodes our records travel as JSON, which ignores fields that a newer release adds.
        services.AddSerializer(serializer =>
            serializer.AddJsonSerializer(
                IsOurRecord,
                isCopyable: _ => false,
                options => options.Configure(codec => codec.SerializerOptions = AuctionJson.Tolerant)
            )
        );
        services.AddSingleton<IGeneralizedCopier, SharingCopier>();
        if (role != NodeRole.Gateway)
        {
            services.Configure<GrainCollectionOptions>(options =>
                (options.CollectionAge, options.CollectionQuantum) = (TimeSpan.FromSeconds(20), TimeSpan.FromSeconds(5))
            );
            services.AddHostedService<Sweep>().AddHostedService<GrainWatchdog>().AddHostedService<LedgerLoop>();
        }
    }

    private static bool IsOurRecord(Type type) =>
        type.IsClass
        && !type.IsAssignableTo(typeof(Exception))
        && type.Namespace?.StartsWith(nameof(AuctionPlatform), StringComparison.Ordinal) == true;

    /// <summary>Our records are immutable, so a call within one node shares them.</summary>
    private sealed class SharingCopier : IGeneralizedCopier
    {
        public bool IsSupportedType(Type type) => IsOurRecord(type);

        public object? DeepCopy(object? input, CopyContext context) => input;
    }
}
