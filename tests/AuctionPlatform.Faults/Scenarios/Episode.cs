using System.Diagnostics;
using AuctionPlatform.Faults.Checks;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Scenarios;

internal enum Fault
{
    KillSilo,
    KillAllSilos,
    KillGateway,
    FreezeSilo,
    CrashPostgres,
    LoseCommits,
    LoseAnswers,
    DelayCommits,
    KillBeforeSettlement,
    DatabaseOutage,
}

/// <summary>One fault, struck while new rounds are under load. Each method returns how long the rounds took to take bids again.</summary>
internal sealed class Episode(
    Testbed bed,
    Api api,
    Ledger ledger,
    BiddingLoad load,
    Bidder prober,
    IReadOnlyList<Round> openRounds,
    Random random
)
{
    private const int CommitsStruck = 4;

    private const string CountUnsettled = """
        select count(*) filter (where type = 'round_closed') - count(*) filter (where type = 'round_settled')
        from auction.mt_events
        """;

    private static readonly TimeSpan Outage = TimeSpan.FromMinutes(1);

    private readonly Node _victim = bed.Silos[random.Next(bed.Silos.Count)];

    public Task<TimeSpan> StrikeAsync(Fault fault) =>
        fault switch
        {
            Fault.KillSilo => KillSiloAsync(),
            Fault.KillAllSilos => KillAndRestartAsync(bed.Silos),
            Fault.KillGateway => KillAndRestartAsync([bed.Front]),
            Fault.FreezeSilo => FreezeSiloAsync(),
            Fault.CrashPostgres => CrashPostgresAsync(),
            Fault.LoseCommits => StrikeCommitsAsync(Mishap.Lost),
            Fault.LoseAnswers => StrikeCommitsAsync(Mishap.Unanswered),
            Fault.DelayCommits => StrikeCommitsAsync(Mishap.Late),
            Fault.KillBeforeSettlement => KillBeforeSettlementAsync(),
            Fault.DatabaseOutage => DatabaseOutageAsync(),
            _ => throw new ArgumentOutOfRangeException(nameof(fault)),
        };

    public async Task CloseAsync(Round round)
    {
        var reply = await api.CloseAsync(round);
        if (reply.Succeeded)
        {
            ledger.AddOutcome(round.Id, reply.Json);
        }
        else
        {
            ledger.Violation($"Round {round.Id}: it did not close: {reply.Text}");
        }
    }

    /// <summary>The time from now until each round has acknowledged a new bid.</summary>
    private async Task<TimeSpan> RecoveryAsync()
    {
        var began = Stopwatch.GetTimestamp();
        await Task.WhenAll(openRounds.Select(round => load.BidAsync(round, prober)));
        return Stopwatch.GetElapsedTime(began);
    }

    // The silo stays down until the other has taken over.
    private async Task<TimeSpan> KillSiloAsync()
    {
        await _victim.Process.KillAsync();
        var recovery = await RecoveryAsync();
        await _victim.StartAsync();
        return recovery;
    }

    private async Task<TimeSpan> KillAndRestartAsync(IReadOnlyList<Node> nodes)
    {
        await Task.WhenAll(nodes.Select(node => node.Process.KillAsync()));
        var recovery = RecoveryAsync();
        await Task.WhenAll(nodes.Select(node => node.StartAsync()));
        return await recovery;
    }

    // The woken silo is kept from the membership table for a while, so that it works through its old requests as a second owner.
    private async Task<TimeSpan> FreezeSiloAsync()
    {
        _victim.Process.Freeze();
        var recovery = await RecoveryAsync();
        await Wait.UntilAsync("the frozen silo is declared dead", () => bed.IsDeclaredDeadAsync(_victim));
        _victim.Proxy.HoldsMembership = true;
        _victim.Process.Thaw();
        await Task.Delay(random.Next(1000, 2000));
        _victim.Proxy.HoldsMembership = false;
        if (await _victim.Process.WaitForExitAsync() is not 1 and var code)
        {
            ledger.Violation($"A silo that was declared dead exited with code {code}, not 1.");
        }

        await _victim.StartAsync();
        return recovery;
    }

    private async Task<TimeSpan> CrashPostgresAsync()
    {
        await bed.CrashPostgresAsync();
        return await RecoveryAsync();
    }

    private async Task<TimeSpan> StrikeCommitsAsync(Mishap mishap)
    {
        for (var struck = 0; struck < CommitsStruck; struck++)
        {
            await SpringAsync(new Trap("round_bid", mishap), bed.Nodes);
            await Task.Delay(random.Next(200));
        }

        return await RecoveryAsync();
    }

    private async Task<TimeSpan> KillBeforeSettlementAsync()
    {
        var settler = _victim;
        var unsettled = 0L;
        var trap = new Trap("round_settled", Mishap.Lost)
        {
            // Counted while the commit is held, as the other silo takes over within moments of the kill.
            BeforeMishap = async proxy =>
            {
                unsettled = await bed.QueryAsync<long>(CountUnsettled);
                settler = bed.Silos.Single(silo => silo.Proxy == proxy);
                await settler.Process.KillAsync();
            },
        };

        // The gateway settles instant rounds, which have no moment between close and settlement.
        var sprung = SpringAsync(trap, bed.Silos);
        var closing = CloseAsync(openRounds[0]);
        await sprung;
        if (unsettled == 0)
        {
            throw new InvalidOperationException(
                "The silo was to die between a close and its settlement, but every closed round is settled."
            );
        }

        var recovery = await RecoveryAsync();
        await closing;
        await settler.StartAsync();
        return recovery;
    }

    // Counted from the end of the outage.
    private async Task<TimeSpan> DatabaseOutageAsync()
    {
        SetOnEveryProxy(proxy => proxy.IsDown = true);
        await Task.Delay(Outage);
        SetOnEveryProxy(proxy => proxy.IsDown = false);
        return await RecoveryAsync();
    }

    private static async Task SpringAsync(Trap trap, IEnumerable<Node> nodes)
    {
        foreach (var node in nodes)
        {
            node.Proxy.Set(trap);
        }

        await trap.Sprung.WaitAsync(Wait.Timeout);
    }

    private void SetOnEveryProxy(Action<DatabaseProxy> set)
    {
        foreach (var node in bed.Nodes)
        {
            set(node.Proxy);
        }
    }
}
