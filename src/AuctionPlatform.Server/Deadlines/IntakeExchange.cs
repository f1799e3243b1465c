using AuctionPlatform.Server.Cluster;
using Microsoft.Extensions.Hosting;

namespace AuctionPlatform.Server.Deadlines;

/// <summary>
/// Tells the other nodes which bids this one still holds, and learns the same of them. It goes through the database,
/// since a silo cannot call a gateway. A node that falls silent is soon waited for no more.
/// </summary>
internal sealed class IntakeExchange(BidIntake intake, Database database, Clock clock, NodeSettings settings)
    : BackgroundService
{
    /// <summary>A row is of no use a moment later, so none is logged or backed up.</summary>
    public const string Schema = """
        create unlogged table if not exists auction.intakes (
          node uuid primary key, reported_at timestamptz not null, seen_until timestamptz not null,
          rounds text[] not null, oldest timestamptz[] not null);
        """;

    private const string Exchange = """
        with told as (
          insert into auction.intakes select $1, now(), $2, $3, $4 where $5
          on conflict (node) do update set reported_at = now(), seen_until = $2, rounds = $3, oldest = $4)
        select seen_until, rounds, oldest from auction.intakes where node <> $1 and reported_at > now() - interval '6 s'
        """;

    private const string Leave =
        "delete from auction.intakes where node = $1 or reported_at < now() - interval '1 day'";

    // From its connection to its route, a request passes through the thread pool's queue fewer times than this.
    private const int QueuesOfRequest = 8;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(150);
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromSeconds(1);

    private readonly Guid _node = Guid.NewGuid();

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await TryExchangeAsync();
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await database
            .MembershipSource.ExecuteAsync(Leave, _node)
            .WaitAsync(LongestGoodbye, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await Task.Delay(Interval, stoppingToken);
            await TryExchangeAsync().WaitAsync(stoppingToken);
        }
    }

    private async Task TryExchangeAsync()
    {
        var probedAt = clock.Now;
        for (var queue = 0; queue < QueuesOfRequest; queue++)
        {
            await Task.Yield();
        }

        try
        {
            intake.NoteOthers(await ExchangeAsync(intake.Report(probedAt)));
        }
        catch (Exception outage) when (Database.IsOutage(outage))
        {
            // The last reports stand, so rounds wait a while for the next.
        }
    }

    private async Task<IntakeReport> ExchangeAsync(IntakeReport own)
    {
        var takesBids = settings.Cluster.Role != NodeRole.Silo;
        await using var connection = await database.MembershipSource.OpenConnectionAsync();
        await using var command = connection.Command(
            Exchange,
            _node,
            own.SeenUntil,
            own.Waiting.Keys.ToArray(),
            own.Waiting.Values.ToArray(),
            takesBids
        );
        var others = await command.PollAsync(row =>
            (
                SeenUntil: row.GetFieldValue<DateTimeOffset>(0),
                Waiting: row.GetFieldValue<string[]>(1).Zip(row.GetFieldValue<DateTimeOffset[]>(2))
            )
        );
        var waiting = others
            .SelectMany(other => other.Waiting)
            .GroupBy(bid => bid.First, bid => bid.Second)
            .ToDictionary(round => round.Key, round => round.Min());
        return new(others.Count > 0 ? others.Min(other => other.SeenUntil) : DateTimeOffset.MaxValue, waiting);
    }
}
