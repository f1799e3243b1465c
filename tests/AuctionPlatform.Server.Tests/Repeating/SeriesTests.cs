using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Repeating;

public sealed partial class SeriesTests(Platform platform) : IAsyncLifetime
{
    private readonly NewSeries _terms = Search();
    private TestNode _node = null!;

    private string Id => _terms.Id!;

    private AuctionClient Operator => _node.Operator;

    public async ValueTask InitializeAsync()
    {
        _node = await platform.SharedNodeAsync();
        await Operator.CreateSeriesAsync(_terms);
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Fact]
    public async Task A_standing_bid_has_a_receipt_is_safe_to_repeat_and_cannot_be_undone_by_a_late_request()
    {
        var (bidder, key) = (await _node.NewBidderAsync(), await _node.LogKeyAsync());
        var first = await bidder.Client.SetStandingBidAsync(Id, new(2), seen: 0, "one");
        ReceiptVerifier.Verify(first, key);
        var second = await bidder.Client.SetStandingBidAsync(Id, new(3), first.Index);

        SameJson(first, await bidder.Client.SetStandingBidAsync(Id, new(2), seen: 0, "one"));
        SameJson(second, await bidder.Client.GetStandingBidAsync(Id));
        await RefusedAsync(422, "idempotency_key_reused", () =>
            bidder.Client.SetStandingBidAsync(Id, new(4), idempotencyKey: "one")
        );
        await RefusedAsync(422, "idempotency_key_reused", () =>
            bidder.Client.WithdrawStandingBidAsync(Id, idempotencyKey: "one")
        );
        await RefusedAsync(409, "bid_changed", () => bidder.Client.WithdrawStandingBidAsync(Id, first.Index));
        await RefusedAsync(422, "misses_reserve", () => bidder.Client.SetStandingBidAsync(Id, new(0.09m)));
        await RefusedAsync(403, "wrong_role", () => Operator.SetStandingBidAsync(Id, new(1)));

        var draw = await Operator.DrawAsync(Id);
        var bundle = await bidder.Client.GetAuditBundleAsync(draw.Id);
        BundleVerifier.Verify(bundle, key, second);
        Assert.Throws<VerificationException>(() => BundleVerifier.Verify(bundle, key, first));

        // The operator is shown the new key, and must not read the bid with it.
        var taken = _node.ClientFor((await Operator.ReplaceKeyAsync(Role.Bidder, bidder.Id, invite: false)).Key!);
        Assert.Null((await taken.GetStandingBidAsync(Id)).Amount);
        await RefusedAsync(422, "idempotency_key_reused", () =>
            taken.SetStandingBidAsync(Id, new(2), idempotencyKey: "one")
        );

        await Operator.SuspendAsync(bidder.Id);
        await taken.WithdrawStandingBidAsync(Id);
        await RefusedAsync(404, "bid_not_found", () => taken.WithdrawStandingBidAsync(Id));
        Assert.Empty((await Operator.DrawAsync(Id)).Outcome!.Awards);
    }

    [Fact]
    public async Task An_amendment_keeps_the_bids_unless_it_moves_against_them_and_an_ended_series_takes_nothing()
    {
        var (bidder, rival) = (await _node.AdvertiserAsync(Id, 3), await _node.AdvertiserAsync(Id, 2));
        Assert.Equal(
            2,
            (await Operator.AmendSeriesAsync(Id, new() { Goods = [new("banner", 1)], Reserve = 0.05m })).BidCount
        );
        Assert.Equal(["banner"], (await Operator.DrawAsync(Id)).Outcome!.Awards[0].Goods);
        var seen = (await Operator.AmendSeriesAsync(Id, new() { Roster = [new(bidder.Id)] })).EntryCount - 1;
        await RefusedAsync(404, "series_not_found", () => rival.Client.GetSeriesAsync(Id));
        Assert.Equal(
            [bidder.Id],
            (await Operator.DrawAsync(Id, Among(bidder, rival))).Roster!.Select(line => line.Bidder)
        );

        Assert.Equal(0, (await Operator.AmendSeriesAsync(Id, new() { Reserve = 0.06m })).BidCount);
        Assert.True((await bidder.Client.GetSeriesAsync(Id)).BidVoided);
        await RefusedAsync(409, "bid_changed", () => bidder.Client.SetStandingBidAsync(Id, new(3), seen));
        await bidder.Client.SetStandingBidAsync(Id, new(3));
        Assert.Equal(0, (await Operator.AmendSeriesAsync(Id, new() { Disclosure = Disclosure.Public })).BidCount);
        await bidder.Client.SetStandingBidAsync(Id, new(3));
        Assert.Equal(0, (await Operator.AmendSeriesAsync(Id, new() { VoidBids = [bidder.Id] })).BidCount);

        await Operator.EndSeriesAsync(Id);
        Assert.Equal(SeriesStatus.Ended, (await Operator.EndSeriesAsync(Id)).Status);
        await RefusedAsync(409, "series_ended", () => Operator.DrawAsync(Id));
        await RefusedAsync(409, "series_ended", () => Operator.ResumeSeriesAsync(Id));
        await RefusedAsync(409, "series_ended", () => bidder.Client.SetStandingBidAsync(Id, new(3)));
        Assert.Equal(200, (await PostAsync("/v1/series", _terms)).Status);
        await RefusedAsync(409, "series_exists", () => Operator.CreateSeriesAsync(_terms with { Reserve = 1 }));
    }

    [Theory]
    [InlineData("", """ "closesAt":"2040-01-01T00:00:00Z" """, "neither opensAt nor closesAt")]
    [InlineData("", """ "schedule":{"cron":"0 9 * *","openSeconds":60} """, "five fields")]
    [InlineData("", """ "schedule":{"cron":"0 25 * * *","openSeconds":60} """, "five fields")]
    [InlineData("", """ "schedule":{"cron":"H 9 * * *","openSeconds":60} """, "five fields")]
    [InlineData("", """ "schedule":{"cron":"0 9 30 2 *","openSeconds":60} """, "no time that will ever come")]
    [InlineData("", """ "schedule":{"cron":"0 9 * * 1"} """, "needs both")]
    [InlineData("", """ "schedule":{"cron":"0 9 * * 1","openSeconds":0} """, "openSeconds must be")]
    [InlineData("", """ "schedule":{"zone":"Europe/Nowhere"} """, "IANA")]
    [InlineData("", """ "schedule":{"zone":""} """, "IANA")]
    [InlineData("/amend", """ "schedule":{"zone":"Asia/Tokyo"} """, "stays UTC")]
    [InlineData("/amend", """ "mechanism":"guess" """, "guess")]
    [InlineData("/rounds", """ "candidates":[{"bidder":"a"},{"bidder":"a"}] """, "named twice in 'candidates'")]
    [InlineData("/rounds", """ "candidates":[{"bidder":"a","quality":"0"}] """, "must be above 0")]
    [InlineData("/rounds", """ "candidates":[null] """, "candidates")]
    [InlineData("/bids", """ "amount":1,"budget":{"amount":"0.001","per":"day"} """, "2 decimal places")]
    [InlineData("/bids", """ "amount":1,"budget":{"amount":0,"per":"day"} """, "above 0")]
    [InlineData("/bids", """ "amount":1,"budget":{"amount":1,"per":"year"} """, "day, week, month")]
    [InlineData("/bids", """ "amount":1,"capacity":1 """, "choose the mechanism capacity")]
    public async Task Bad_input_is_refused_with_its_cause(string route, string fields, string cause)
    {
        var key = route == "/bids" ? (await _node.NewBidderAsync()).Key : TestNode.OperatorKey;
        var goods = route == "/bids" ? "" : ""","goods":[{"id":"g","weight":1}]""";
        var reply = await _node.SendAsync(
            "POST",
            route == "" ? "/v1/series" : $"/v1/series/{Id}{route}",
            key,
            $"{{{fields}{goods}}}"
        );
        reply.IsProblem(400, "bad_input", cause);
    }

    [Fact]
    public async Task The_command_line_runs_a_series_and_verifies_a_draw_against_a_standing_bids_receipt()
    {
        using var files = new Scratch();
        var (id, bidder, key) = (
            TestNode.NewId("weekly"),
            await _node.NewBidderAsync(),
            $"{await _node.LogKeyAsync()}"
        );
        var (receipt, bundle) = (files.PathOf("receipt.json"), files.PathOf("draw.json"));
        var goods = files.Write("slots.csv", "slot,clicks\ntop,900\nside,420\n");
        var created = await _node.RunAsync(
            "series",
            "create",
            "--id",
            id,
            "--goods",
            goods,
            "--billing",
            "delivery",
            "--currency",
            "EUR",
            "--every",
            "monday",
            "--at",
            "09:00",
            "--zone",
            "Europe/Berlin",
            "--open-for",
            "2d"
        );
        Assert.Contains(
            "Every Monday at 09:00, Berlin time, open for 2 days",
            created.Succeeded().Output,
            StringComparison.Ordinal
        );
        Assert.Equal(
            "0 9 * * 2",
            (string?)
                (await _node.RunAsync("series", "amend", id, "--every", "tuesday", "--json")).Json["schedule"]!["cron"]
        );

        await BidAsync("0.5", "--budget", "50", "--per", "week");
        Assert.Contains(
            "budget for draws of 50.00 EUR a week",
            (await BidAsync("0.85")).Output,
            StringComparison.Ordinal
        );
        Assert.Equal(2, Directory.GetFiles(files.Folder, "receipt*").Length);
        var draw = (string)
            (await _node.RunAsync("series", "draw", id, "--candidates", $"{bidder.Id}=0.8", "--json")).Json["id"]!;
        (await _node.RunAsync("rounds", "export", draw, "--output", bundle)).Succeeded();
        var proof = files.Write("draw.proof", (await _node.RunAsync("ledger", "proof", draw)).Succeeded().Output);
        (await Run.Auction("verify", bundle, "--key", key, "--receipt", receipt, "--proof", proof)).Succeeded();
        (await Run.Auction("verify", "--key", key, "--receipt", receipt)).Succeeded();

        Assert.Contains(
            draw,
            (await _node.RunAsync("rounds", "list", "--series", id)).Succeeded().Output,
            StringComparison.Ordinal
        );
        Assert.Contains(id, (await _node.RunAsync("series", "list")).Succeeded().Output, StringComparison.Ordinal);
        Assert.Contains("withdrawal", (await BidAsync("--withdraw")).Output, StringComparison.Ordinal);
        Assert.Contains(
            "has ended",
            (await _node.RunAsync("series", "end", id)).Succeeded().Output,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "withdrew",
            (await _node.RunAsync("series", "events", id)).Succeeded().Output,
            StringComparison.Ordinal
        );
        (await _node.RunAsync("series", "create", "--goods", goods, "--every", "monday")).Failed(2, "--at");

        async Task<Run> BidAsync(params string[] args) =>
            (
                await Run.Auction([
                    "series",
                    "bid",
                    id,
                    .. args,
                    "--receipt",
                    receipt,
                    "--url",
                    $"{_node.Url}",
                    "--key",
                    bidder.Key,
                ])
            ).Succeeded();
    }

    private Task<RawReply> PostAsync<T>(string path, T body) =>
        _node.SendAsync("POST", path, TestNode.OperatorKey, Json(body));
}
