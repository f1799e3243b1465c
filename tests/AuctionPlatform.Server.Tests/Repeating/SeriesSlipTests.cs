using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Repeating;

/// <summary>What careless people do to a series, in the console and on the command line.</summary>
public sealed class SeriesSlipTests(Platform platform)
{
    [Fact]
    public async Task A_bidder_is_warned_of_a_bid_that_is_not_its_saved_one_and_can_withdraw_while_suspended()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(SeriesSteps.Search())).Id;
        var bidder = await node.NewBidderAsync();
        using var scratch = new Scratch();
        var receipt = scratch.PathOf("receipt.json");
        Task<Run> BidAsync(params string[] args) =>
            Run.Auction([
                "series",
                "bid",
                id,
                .. args,
                "--receipt",
                receipt,
                "--url",
                $"{node.Url}",
                "--key",
                bidder.Key,
            ]);

        (await BidAsync("0.5", "--budget", "1.000", "--per", "day")).Failed(2, "could mean 1000 or 1");
        (await BidAsync("0.5")).Succeeded();
        await bidder.Client.WithdrawStandingBidAsync(id);
        (await BidAsync("--show")).Failed(1, "has your bid at entry 1");
        await bidder.Client.SetStandingBidAsync(id, new(9));
        await node.Operator.SuspendAsync(bidder.Id);
        await Wait.UntilAsync("the suspension holds", async () =>
            (await node.SendAsync("GET", $"/v1/series/{id}", bidder.Key)).Status == 403
        );

        var shown = (await BidAsync("--show")).Succeeded();
        (await BidAsync("0.6")).Failed(1, "suspended");
        (await BidAsync("--withdraw")).Succeeded();

        Assert.Contains("A later entry, 3, stands than entry 1", shown.Error, StringComparison.Ordinal);
        Assert.Contains("The one that was there is now", shown.Output, StringComparison.Ordinal);
        Assert.Equal(0, (await node.Operator.GetSeriesAsync(id)).BidCount);
    }

    [Fact]
    public async Task A_series_like_a_round_in_another_currency_has_the_decimals_of_its_own()
    {
        var node = await platform.SharedNodeAsync();
        var yen = await node.Operator.CreateRoundAsync(TestNode.Round(3, 1) with { Currency = "JPY" });

        var euros = await node.RunAsync("series", "create", "--like", yen.Id, "--currency", "EUR", "--json");

        Assert.Equal((0, 2), (yen.Decimals, (int?)euros.Json["decimals"]));
    }

    [Fact]
    public async Task An_amendment_waits_until_the_readers_choices_were_shown_and_says_if_it_voided_too_few()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(SeriesSteps.Search())).Id;
        await node.AdvertiserAsync(id, 3);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var path = $"/series/{id}/amend";
        (string, string)[] fields =
        [
            ("revision", (await host.GetAsync(path)).Field("revision")),
            ("goods", "good,weight\ntop,7\nside,4\nTotal,11"),
            ("every", "request"),
            ("void", "mistyped"),
            ("step", "amend"),
        ];

        (await host.PostAsync(path, fields)).Has(400, "Write the reserve");
        var first = await host.PostAsync(path, [.. fields, ("reserve", "0.10")]);
        first.Has(200, "Nothing is amended yet");
        Assert.Equal(0.2m, (await node.Operator.GetSeriesAsync(id)).Goods[0].Weight);
        var second = await host.PostAsync(path, [.. fields, ("reserve", "0.10"), ("noted", first.Field("noted"))]);

        Assert.Equal([new("top", 7), new("side", 4)], (await node.Operator.GetSeriesAsync(id)).Goods);
        (await host.GetAsync(second.Headers["Location"])).Has(200, "leaves its bid standing");
        var run = await node.RunAsync("series", "amend", id, "--void-bids", "mistyped");
        Assert.Contains("leaves its bid standing", run.Succeeded().Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_budget_with_no_period_is_not_taken_for_a_days()
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateSeriesAsync(SeriesSteps.Search())).Id;
        var bidder = await node.NewBidderAsync();
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        (string, string)[] fields = [("amount", "0.5"), ("budget", "50")];

        (await visitor.PostAsync($"/series/{id}/bid", fields)).Has(400, "Choose the budget's period");
        await visitor.PostAsync($"/series/{id}/bid", [.. fields, ("per", "Month")]);

        Assert.Equal(new(50, BudgetPeriod.Month), SeriesBid.Of(await bidder.Client.GetStandingBidAsync(id)).Budget);
    }
}
