using AuctionPlatform.EventStore.Bills;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.EventStore.Pruning;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.ActivityLog;
using AuctionPlatform.Server.Backtests;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Deadlines;
using AuctionPlatform.Server.Feed;
using AuctionPlatform.Server.Ledger;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.Pruning;
using AuctionPlatform.Server.Publishing;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Trustees;
using AuctionPlatform.Server.Webhooks;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace AuctionPlatform.Server;

public static class ServerSetup
{
    /// <summary>Call it after <c>AddCluster</c>, so that the loops start after the silo and stop before it.</summary>
    public static void AddFeatures(
        this IServiceCollection services,
        NodeSettings settings,
        Database database,
        Identity identity
    )
    {
        var role = settings.Cluster.Role;
        services.AddSingleton(settings).AddSingleton(new Clock(settings.Time));
        services
            .AddSingleton(database)
            .AddSingleton(database.Key)
            .AddSingleton(database.Key.SignerOf(identity.LogName));
        services.AddSingleton(new DatabaseFormat(identity.FormatVersion)).AddHostedService<UpgradeWatch>();
        services.AddSingleton<IEventStore, PostgresEventStore>().AddTransient<ReadModelDaemon>();
        services.AddWireFormat();

        Add(typeof(Journal), typeof(StreamServices), typeof(StreamSizes), typeof(Alarms), typeof(WriterPace));
        services.AddSingleton(new ReadModelProgress(database, AdmittedRequest.WaitOutsideAsync));
        Add(typeof(Workers), typeof(Lanes));
        Add(typeof(Authenticator), typeof(AccountNames), typeof(WrongKeys), typeof(LocalAccounts));
        Add(typeof(AccountService), typeof(KeyService), typeof(AccountCalls), typeof(AccountQueries));
        Add(typeof(NameService), typeof(StreamRewriter));
        Add(typeof(ActivityService), typeof(ActivityQueries));
        Add(typeof(RoundService), typeof(RoundServices), typeof(InstantRounds), typeof(LargeRounds));
        Add(typeof(BidSender), typeof(BidIntake), typeof(LocalRounds));
        services.AddHostedService<IntakeExchange>();
        Add(
            typeof(RoundQueries),
            typeof(HiddenRounds),
            typeof(RoundLoader),
            typeof(StoredRoundReader),
            typeof(AuditService)
        );
        Add(
            typeof(TrusteeService),
            typeof(TermsService),
            typeof(DutyService),
            typeof(DutyQueries),
            typeof(TrusteeLogs),
            typeof(Cosignatures)
        );
        Add(typeof(ChargeService), typeof(ChargeQueries), typeof(StatementQueries));
        Add(typeof(BillService), typeof(BillReadService), typeof(RoundBillingService), typeof(SettledAwards));
        Add(typeof(BillQueries), typeof(BillReader), typeof(BillIndex));
        Add(typeof(SeriesService), typeof(SeriesServices), typeof(SeriesQueries), typeof(SeriesRoundList));
        Add(typeof(SeriesReader), typeof(DrawReader), typeof(DrawRounds), typeof(SpendingReader));
        Add(typeof(BacktestService), typeof(Backtester), typeof(BidLevels));
        Add(typeof(LedgerService), typeof(LedgerSequencer), typeof(LedgerReader), typeof(LedgerInspection));
        Add(typeof(PublishedRounds));
        Add(typeof(PruneService), typeof(Pruner), typeof(PruneHorizon), typeof(RoundDeleter));
        services.AddHostedService(provider => provider.GetRequiredService<Pruner>());
        Add(typeof(FeedPoll), typeof(FeedQueries));
        if (role != NodeRole.Gateway)
        {
            services.Configure<GrainCollectionOptions>(options =>
                (options.CollectionAge, options.CollectionQuantum) = (TimeSpan.FromSeconds(20), TimeSpan.FromSeconds(5))
            );
            services.AddHostedService<Sweep>().AddHostedService<GrainWatchdog>().AddHostedService<LedgerLoop>();
        }

        services.AddMail(settings.Mail);
        services.AddWebhooks(role, settings.WebhookAllow);

        void Add(params Type[] singletons) => Array.ForEach(singletons, type => services.AddSingleton(type));
    }
}
