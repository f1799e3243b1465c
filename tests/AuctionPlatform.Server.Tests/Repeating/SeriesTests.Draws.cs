using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Bills;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Web.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Repeating;

// This part holds draws.
public sealed partial class SeriesTests
{
    [Fact]
    public async Task A_draw_is_a_round_for_staff_and_its_candidates_alone_and_stays_out_of_the_general_lists()
    {
        var (winner, rival, other) = (
            await _node.AdvertiserAsync(Id, 3),
            await _node.AdvertiserAsync(Id, 2),
            await _node.AdvertiserAsync(Id, 9)
        );
        var key = await _node.LogKeyAsync();
        var made = await _node.SendAsync(
            "POST",
            $"/v1/series/{Id}/rounds",
            TestNode.OperatorKey,
            Json(Among(winner, rival))
        );
        var draw = AuctionJson.Read<RoundView>(Encoding.UTF8.GetBytes(made.Text));
        Assert.Equal((201, "0.21"), (made.Status, draw.Outcome!.Awards[0].Charge));

        SameJson(draw with { Outcome = null, Rejected = null }, await Operator.GetRoundAsync(draw.Id));
        SameJson(draw.Outcome, await Operator.GetOutcomeAsync(draw.Id));
        Assert.True((await Operator.ReplayAsync(draw.Id)).MatchesRecorded);
        Assert.Null((await rival.Client.GetOutcomeAsync(draw.Id)).Awards[0].Amount);
        await RefusedAsync(404, "round_not_found", () => other.Client.GetRoundAsync(draw.Id));
        await RefusedAsync(404, "round_not_found", () => other.Client.GetAuditBundleAsync(draw.Id));
        await RefusedAsync(404, "round_not_found", () =>
            Operator.GetRoundAsync($"{draw.Id[..^1]}{(draw.Id[^1] == '0' ? 1 : 0)}")
        );
        await RefusedAsync(409, "round_closed", () => rival.Client.BidAsync(draw.Id, 5));

        var ending = EndingCheck.OpenProof(await rival.Client.GetLedgerProofAsync(draw.Id), key, draw.Id);
        var own = await rival.Client.GetAuditBundleAsync(draw.Id);
        BundleVerifier.Verify(own, key, allowPartial: true);
        EndingCheck.Match(own, ending);
        var later = await Operator.DrawAsync(Id);
        var ofLater = await Operator.GetAuditBundleAsync(later.Id);
        Assert.Throws<VerificationException>(() => EndingCheck.Match(ofLater, ending));

        await _node.DeliverAsync("click", draw.Id, winner.Id, 1);
        Assert.Equal(
            [draw.Id, later.Id],
            (await Operator.RoundsOfAsync(new() { Series = Id })).Select(round => round.Id)
        );
        Assert.Equal([later.Id], (await other.Client.RoundsOfAsync(new() { Series = Id })).Select(round => round.Id));
        Assert.Empty(await Operator.RoundsOfAsync(new() { Search = Id }));
        Assert.Empty((await winner.Client.GetChargesAsync()).Items);
        Assert.Equal("1.05", Assert.Single(await winner.Client.LinesAsync()).Amount);
        Assert.DoesNotContain(
            draw.Id,
            (
                await _node.SendAsync(
                    "GET",
                    $"/v1/activity?subject=bidder/{winner.Id}&limit=1000",
                    TestNode.OperatorKey
                )
            ).Text,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task An_id_belongs_to_one_draw_or_round_however_many_ask_at_once_and_a_repeat_gets_the_first_answer()
    {
        var (bidder, rival) = (await _node.AdvertiserAsync(Id, 3), await _node.AdvertiserAsync(Id, 2));
        var second = (await Operator.CreateSeriesAsync(Search())).Id;
        var request = Among(bidder, rival) with { Id = TestNode.NewId("query") };
        var replies = await Task.WhenAll(
            Enumerable.Range(0, 8).Select(_ => PostAsync($"/v1/series/{Id}/rounds", request))
        );
        Assert.Equal([200, 200, 200, 200, 200, 200, 200, 201], replies.Select(reply => reply.Status).Order());
        Assert.Single(replies.Select(reply => reply.Text).Distinct());

        await bidder.Client.WithdrawStandingBidAsync(Id);
        await Operator.PauseSeriesAsync(Id);
        Assert.Equal(replies[0].Text, (await PostAsync($"/v1/series/{Id}/rounds", request)).Text);
        await RefusedAsync(409, "series_paused", () => Operator.DrawAsync(Id));
        await Operator.ResumeSeriesAsync(Id);
        await RefusedAsync(409, "round_exists", () => Operator.DrawAsync(Id, Among(rival) with { Id = request.Id }));
        await RefusedAsync(409, "round_exists", () =>
            Operator.CreateRoundAsync(TestNode.Round(1) with { Id = request.Id })
        );
        await RefusedAsync(409, "round_exists", () =>
            Operator.CreateRoundAsync(TestNode.Round(1) with { Id = $"{Id}.draw-9-0-0123abcd" })
        );

        foreach (var id in Enumerable.Range(0, 10).Select(_ => TestNode.NewId("raced")))
        {
            var rivals = await Task.WhenAll(
                PostAsync($"/v1/series/{Id}/rounds", new NewDraw { Id = id }),
                PostAsync($"/v1/series/{second}/rounds", new NewDraw { Id = id }),
                PostAsync("/v1/rounds", TestNode.Round(1) with { Id = id, Bids = [] })
            );
            Assert.Equal([201, 409, 409], rivals.Select(reply => reply.Status).Order());
        }
    }

    [Fact]
    public async Task The_list_of_its_rounds_pages_through_batches_in_either_order_and_a_backtest_replays_them()
    {
        var (bidder, rival) = (await _node.AdvertiserAsync(Id, 3), await _node.AdvertiserAsync(Id, 2));
        var draws = await Task.WhenAll(
            Enumerable
                .Range(0, 40)
                .Select(place => Operator.DrawAsync(Id, place % 4 == 0 ? Among(bidder, rival) : Among(rival)))
        );

        var listed = (await Operator.RoundsOfAsync(new() { Series = Id }, pageItems: 7)).ConvertAll(round => round.Id);
        Assert.Equal(draws.Select(draw => draw.Id).Order(), listed.Order());
        var newest = Cli.Pages.ItemsAsync(async after =>
            AuctionJson.Read<Page<RoundView>>(
                Encoding.UTF8.GetBytes(
                    (
                        await _node.SendAsync(
                            "GET",
                            $"/v1/rounds?series={Id}&order=newest&limit=9&after={after}",
                            TestNode.OperatorKey
                        )
                    ).Text
                )
            )
        );
        Assert.Equal(Enumerable.Reverse(listed), await newest.Select(round => round.Id).ToListAsync());
        Assert.Equal(10, (await bidder.Client.RoundsOfAsync(new() { Series = Id, Mine = true }, pageItems: 3)).Count);
        await RefusedAsync(404, "series_not_found", () => Operator.FindRoundsAsync(new() { Series = "mistyped" }));

        var rows = await Operator.BacktestAsync(new() { Series = Id, Reserve = [2.5m] });
        Assert.Equal(
            (40, Words.Total(draws.Select(draw => draw.Outcome!.Revenue!.Value))),
            ((int)rows[0].Rounds, rows[0].Revenue)
        );
        Assert.Equal((Exact)(10 * 0.2m * 2.5m), rows[1].Revenue);
    }

    [Fact]
    public async Task A_draw_that_is_billed_by_award_takes_no_budget_and_is_on_the_bills_but_not_the_charges()
    {
        var id = (await Operator.CreateSeriesAsync(Search() with { Billing = null, Goods = [new("top", 30)] })).Id;
        var bidder = await _node.AdvertiserAsync(id, 3);
        await RefusedAsync(400, "bad_input", () =>
            bidder.Client.SetStandingBidAsync(id, new(3) { Budget = new(5, BudgetPeriod.Day) })
        );
        var draws = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => Operator.DrawAsync(id)));
        await Operator.VoidAwardAsync(draws[0].Id, bidder.Id, "It was never shown.");

        Assert.Equal(
            ["3.00", "3.00", "3.00", "3.00", "3.00", "-3.00"],
            (await bidder.Client.LinesAsync(pageItems: 2)).Select(line => line.Amount)
        );
        Assert.Equal("12.00", (await bidder.Client.GetBillsAsync()).Totals.Single().Amount);
        Assert.Empty((await bidder.Client.GetChargesAsync()).Items);
        Assert.Equal("not_billed_by_delivery", (await _node.DeliverAsync("click", draws[1].Id, bidder.Id, 1)).Code);
        await RefusedAsync(400, "bad_input", () =>
            Operator.CreditAsync(bidder.Id, BillSteps.Credit(1) with { Currency = null })
        );
    }

    [Fact]
    public async Task A_serving_key_draws_and_reports_deliveries_and_is_refused_on_every_other_route_and_page()
    {
        var bidder = await _node.AdvertiserAsync(Id, 3);
        var account = await Operator.CreateAccountAsync(
            Role.Operator,
            new(TestNode.NewId("shop")) { Scope = KeyScope.Serving }
        );
        var replaced = await Operator.ReplaceKeyAsync(Role.Operator, account.Id, invite: false);
        var shop = _node.ClientFor(replaced.Key!);
        var draw = await shop.DrawAsync(Id, new() { Id = TestNode.NewId("query") });
        SameJson(draw, await shop.DrawAsync(Id, new() { Id = draw.Id }));
        Assert.Equal("0.10", (await shop.DeliverAsync([new("click", draw.Id, bidder.Id, 1)])).Items[0].Amount);

        var routes = _node
            .Node.Services.GetRequiredService<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(route =>
                route.RoutePattern.RawText!.StartsWith("/v1", StringComparison.Ordinal)
                && route.Metadata.GetMetadata<AllowedRoles>() is not null
            )
            .Select(route =>
                (
                    Method: route.Metadata.GetRequiredMetadata<IHttpMethodMetadata>().HttpMethods[0],
                    Path: route.RoutePattern.RawText!
                )
            );
        List<string> allowed = [];
        foreach (var (method, path) in routes)
        {
            var reply = await _node.SendAsync(
                method,
                path.Replace("{id}", account.Id, StringComparison.Ordinal)
                    .Replace("{bidder}", "x", StringComparison.Ordinal),
                replaced.Key
            );
            allowed.AddRange(reply.Status == 403 ? [] : [path]);
        }

        Assert.Equal(["/v1/deliveries", "/v1/series/{id}/rounds"], allowed.Order());
        Assert.Equal(KeyScope.Serving, (await Operator.GetAccountAsync(Role.Operator, account.Id)).Scope);
        await RefusedAsync(400, "bad_input", () =>
            Operator.CreateAccountAsync(Role.Bidder, new(TestNode.NewId("bidder")) { Scope = KeyScope.Serving })
        );
    }
}
