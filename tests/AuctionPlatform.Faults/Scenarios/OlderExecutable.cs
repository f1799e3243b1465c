using AuctionPlatform.Client;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>A past release's executable as the seller, bidder, trustee and auditor of nodes of this code.</summary>
internal sealed class OlderExecutable(Testbed bed, PastRelease old, Action<bool, string> require)
{
    private const int FormatWithAmendments = 2;
    private const int FormatWithTrusteesAndAudits = 2;

    private static readonly TimeSpan BiddingTime = TimeSpan.FromSeconds(15);

    private readonly AuctionClient _operator = new(bed.Front.Url, bed.OperatorKey);

    public async Task UseAsync(string amendedRound)
    {
        using var files = new Scratch();
        var logKey = await AsOperatorAsync("log-key");
        var bidderKey = (await AsOperatorAsync("bidders", "create", "older-bidder")).Split('\n')[^1];
        await SellAsync(files, logKey, bidderKey);
        await VerifyAmendedAsync(files, logKey, amendedRound);
        if (old.Format >= FormatWithTrusteesAndAudits)
        {
            await ServeAsTrusteesAsync(files, logKey, bidderKey);
            await AsOperatorAsync("audit", "--log-key", logKey);
        }
    }

    private async Task SellAsync(Scratch files, string logKey, string bidderKey)
    {
        var goods = files.Write("goods.csv", "slot,clicks\ntop,3\nside,1\n");
        await AsOperatorAsync("rounds", "create", "--id", "plain", "--goods", goods);
        await BidAsync(files, "plain", bidderKey);
        await AsOperatorAsync("rounds", "close", "plain");
        await AsOperatorAsync("rounds", "list");
        await AsOperatorAsync("rounds", "replay", "plain");
        await VerifyWithReceiptAsync(files, logKey, "plain");
    }

    private async Task VerifyAmendedAsync(Scratch files, string logKey, string round)
    {
        var verified = await old.RunAsync("verify", await ExportAsync(files, round), "--key", logKey);
        var namesFormat = verified.Output.Contains("auction-audit/2", StringComparison.Ordinal);
        var isRight = old.Format >= FormatWithAmendments ? verified.Code == 0 : verified.Code == 1 && namesFormat;
        require(isRight, $"Release {old.Version} must verify an amended round, or name its format: {verified.Output}");
    }

    private async Task ServeAsTrusteesAsync(Scratch files, string logKey, string bidderKey)
    {
        const string Round = "with-older-trustees";
        await using var first = await TrusteeProcess.StartAsync("first", bed.Front.Url, _operator, old.Program);
        await using var second = await TrusteeProcess.StartAsync("second", bed.Front.Url, _operator, old.Program);
        await _operator.CreateRoundAsync(
            new()
            {
                Id = Round,
                Goods = [new("top", 3), new("side", 1)],
                ClosesAt = DateTimeOffset.UtcNow + BiddingTime,
                Trustees = new([first.Id, second.Id], Threshold: 2),
            }
        );
        await BidAsync(files, Round, bidderKey);
        await Wait.UntilAsync($"both trustees of {old.Version} have confirmed", async () =>
            (await _operator.GetTrusteeProgressAsync(Round)).Confirmed.Count == 2
        );
        require((await _operator.GetOutcomeAsync(Round)).Awards.Count == 2, "A sealed bid was not opened.");
        await VerifyWithReceiptAsync(files, logKey, Round);
    }

    /// <summary>One bid comes from the older executable, and one from this code's client.</summary>
    private async Task BidAsync(Scratch files, string round, string bidderKey)
    {
        await RunAsync(bidderKey, "bid", round, "2", "--receipt", files.PathOf($"{round}.receipt"));
        var rival = await _operator.CreateBidderAsync($"rival-in-{round}");
        await new AuctionClient(bed.Front.Url, rival.Key).BidAsync(round, 1);
    }

    private async Task VerifyWithReceiptAsync(Scratch files, string logKey, string round)
    {
        var bundle = await ExportAsync(files, round);
        var verified = await old.RunAsync(
            "verify",
            bundle,
            "--key",
            logKey,
            "--receipt",
            files.PathOf($"{round}.receipt")
        );
        require(verified.Code == 0, $"Release {old.Version} does not verify round {round}: {verified.Output}");
    }

    private async Task<string> ExportAsync(Scratch files, string round)
    {
        var bundle = files.PathOf($"{round}.json");
        await AsOperatorAsync("rounds", "export", round, "--output", bundle);
        return bundle;
    }

    private Task<string> AsOperatorAsync(params string[] arguments) => RunAsync(bed.OperatorKey, arguments);

    private async Task<string> RunAsync(string key, params string[] arguments)
    {
        var ran = await old.RunAsync([.. arguments, "--url", bed.Front.Url.OriginalString, "--key", key]);
        require(ran.Code == 0, $"Release {old.Version}'s '{string.Join(' ', arguments)}' failed: {ran.Output}");
        return ran.Output.Trim();
    }
}
