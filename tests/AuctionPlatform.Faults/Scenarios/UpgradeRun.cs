using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.Faults.Checks;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>Replaces each node of a loaded cluster of a past release with one of this code.</summary>
internal sealed class UpgradeRun(Testbed bed, Api api, PastRelease old, TextWriter output)
{
    private const string LongRound = "across-the-upgrade";

    // Longer than a node takes to notice that no older one is left.
    private static readonly TimeSpan Stage = TimeSpan.FromSeconds(6);
    private static readonly NewRound Terms = new() { Goods = [new Good("top", 3), new Good("side", 1)] };

    private readonly AuctionClient _operator = new(bed.Front.Url, bed.OperatorKey);
    private readonly RollingRestart _restart = new(bed, output);

    /// <summary>With the gateway between the silos, calls go both ways between the releases.</summary>
    public async Task<IReadOnlyCollection<string>> RunAsync(bool silosFirst)
    {
        var bidder = new AuctionClient(bed.Front.Url, (await _operator.CreateBidderAsync("early")).Key);
        await _operator.CreateRoundAsync(Terms with { Id = LongRound });
        var receipt = await bidder.BidAsync(LongRound, 7);

        await using var watch = new LedgerWatch(bed, api, addsLeaves: false);
        var load = new SellingLoad(bed, _restart.Violations);
        await load.RunDuringAsync(() => ReplaceAsync(silosFirst ? bed.Nodes : [bed.Silos[0], bed.Front, bed.Silos[1]]));
        await output.WriteLineAsync(load.Summary);

        Require((await bidder.GetMyBidAsync(LongRound)).Amount == "7", "A bid from before the upgrade has changed.");
        await _operator.AmendAsync(LongRound, new("The upgrade has ended.") { Title = "Amended" });
        await _operator.CloseAsync(LongRound);
        load.Sold[LongRound] = [receipt];
        await CheckNothingIsLostAsync(load);
        await new OlderExecutable(bed, old, Require).UseAsync(amendedRound: LongRound);
        await output.WriteLineAsync($"The executable of {old.Version} has done its work on the new nodes.");
        (await watch.CheckAsync()).ForEach(_restart.Violations.Enqueue);
        await output.WriteLineAsync(watch.Summary);
        return _restart.Violations;
    }

    private async Task ReplaceAsync(IReadOnlyList<Node> order)
    {
        foreach (var node in order)
        {
            await Task.Delay(Stage);
            await CheckNothingNewIsWrittenAsync();
            await CheckEveryCallCrossesAsync();
            node.Program = null;
            await _restart.RestartAsync(node);
        }

        await Wait.UntilAsync("the upgrade has finished", async () => await FormatAsync() == Schema.FormatVersion);
        await Task.Delay(Stage);
    }

    // Several of each, as a grain is on one silo or the other by chance.
    private async Task CheckEveryCallCrossesAsync()
    {
        for (var turn = 0; turn < 8; turn++)
        {
            var id = $"crossing-{Guid.NewGuid():N}";
            await _operator.CreateBidderAsync(id);
            await _operator.SuspendAsync(id);
            await _operator.ResumeAsync(id);
            var bidder = new AuctionClient(bed.Front.Url, (await _operator.RotateKeyAsync(id)).Key);
            if (old.Format >= 2)
            {
                await bidder.SetEmailAsync(Role.Bidder, id, "bids@example.com");
                Require(
                    (await bidder.GetAccountAsync(Role.Bidder, id)).Email == "bids@example.com",
                    "An address was lost."
                );
            }

            await _operator.CreateRoundAsync(Terms with { Id = id });
            await bidder.BidAsync(id, 3);
            Require((await bidder.GetMyBidAsync(id)).Amount == "3", "A bid's amount is hidden from its own key.");
            await bidder.WithdrawAsync(id);
            await _operator.CancelAsync(id, "It was a trial.");
        }
    }

    private Task<int> FormatAsync() => bed.QueryAsync<int>("select format_version from auction.identity");

    private async Task CheckNothingNewIsWrittenAsync()
    {
        Require(await FormatAsync() == old.Format, $"The format was raised while a node of {old.Version} was running.");
        if (bed.Front.Program is not null)
        {
            return;
        }

        await RequireFromAsync(2, "A unit", () => _operator.CreateRoundAsync(Terms with { Unit = "click" }));
        await RequireFromAsync(2, "An amendment", () =>
            _operator.AmendAsync(LongRound, new("Early.") { Title = $"{Guid.NewGuid()}" })
        );
    }

    /// <summary>A feature of the old release must go on working, and a newer one must wait.</summary>
    private async Task RequireFromAsync(int format, string feature, Func<Task> use)
    {
        if (format <= old.Format)
        {
            await use();
            return;
        }

        try
        {
            await use();
            Require(false, $"{feature} was stored while a node of {old.Version} was running.");
        }
        catch (AuctionApiException refused)
        {
            Require(refused.Problem.Code == ErrorCodes.UpgradePending.Name, $"{feature} got: {refused.Message}");
        }
    }

    private async Task CheckNothingIsLostAsync(SellingLoad load)
    {
        var key = VerifierKey.Parse(await _operator.GetLogKeyAsync());
        foreach (var (round, receipts) in load.Sold)
        {
            var bundle = await _operator.GetAuditBundleAsync(round);
            BundleVerifier.Verify(bundle, key);
            Array.ForEach(receipts, receipt => BundleVerifier.Verify(bundle, key, receipt));
        }

        await _operator.ListRoundsAsync(limit: 1);
        var listed = await bed.QueryAsync<long>("select count(*) from auction.rounds where phase = 'settled'");
        Require(listed == load.Sold.Count, $"{load.Sold.Count} rounds settled, and {listed} are listed.");
        await output.WriteLineAsync($"{load.Sold.Count} rounds verify.");
    }

    private void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            _restart.Violations.Enqueue(otherwise);
        }
    }
}
