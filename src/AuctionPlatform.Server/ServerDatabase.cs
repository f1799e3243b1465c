using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.ActivityLog;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.Deadlines;
using AuctionPlatform.Server.Feed;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.Publishing;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;
using AuctionPlatform.Server.Sending;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Trustees;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server;

/// <summary>The event store, with every feature's tables.</summary>
public static class ServerDatabase
{
    public static Database Connect(
        string connectionString,
        MasterKey key,
        ILoggerFactory loggers,
        ReadTimeouts? timeouts = null
    )
    {
        var features = new FeatureTables(
            Kept: Deliveries.Schema + Outbox.Schema + Cosignatures.Schema + IntakeExchange.Schema,
            ReadModels:
            [
                RoundRows.Table,
                RoundRows.Guests,
                AwardRows.Table,
                RunningTotals.ForEver,
                BillRows.Table,
                SeriesRows.Awards,
                RunningTotals.ByPeriod,
                FeedRows.Table,
                AccountRows.Table,
                EntrantRows.Table,
                ActivityRows.Table,
                NoticeRows.Table,
                DutyRows.Table,
                PublishedRows.Table,
                SeriesRows.Table,
                SeriesRows.Rounds,
                SeriesRows.Days,
            ],
            new ReadModelFiller(key, loggers.CreateLogger<ReadModelFiller>()).FillAsync,
            $"{RoundRows.Alarms} union all {SeriesRows.Alarms}",
            Deliveries.ForgetAll
        );
        return new(connectionString, key, features)
        {
            Timeouts = timeouts ?? new(),
            Logger = loggers.CreateLogger<Database>(),
        };
    }
}
