using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class SlipTests(Platform platform)
{
    private static readonly string[] CopiedFields =
    [
        "like",
        "title",
        "unit",
        "maxWinners",
        "maxWeight",
        "reserve",
        "currency",
        "least",
        "epsilon",
        "decimals",
    ];

    [Fact]
    public async Task An_old_page_neither_replaces_nor_withdraws_a_newer_bid()
    {
        var node = await platform.SharedNodeAsync();
        var account = await node.NewBidderAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        using var bidder = await Visitor.SignInAsync(node, account.Key);
        var seen = ("seen", (await bidder.GetAsync($"/rounds/{id}")).Field("seen"));
        await account.Client.BidAsync(id, 10);

        (await bidder.PostAsync($"/rounds/{id}/withdraw", seen)).Has(409, "nothing was withdrawn");
        var refused = await bidder.PostAsync($"/rounds/{id}/bid", ("amount", "12"), seen);

        refused.Has(409, "this bid was not placed");
        refused.Has(409, "Your sealed bid of <b>10</b>");
        Assert.Equal("10", (await account.Client.GetMyBidAsync(id)).Amount);
        (await bidder.PostAsync($"/rounds/{id}/bid", ("amount", "12"), ("seen", refused.Field("seen")))).Has(303, "");
    }

    [Fact]
    public async Task A_newer_key_is_shown_that_a_bid_stands_but_not_its_amount()
    {
        var node = await platform.SharedNodeAsync();
        var account = await node.NewBidderAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        await account.Client.BidAsync(id, 7.3921m);
        using var bidder = await Visitor.SignInAsync(node, (await node.Operator.RotateKeyAsync(account.Id)).Key!);

        var page = await bidder.GetAsync($"/rounds/{id}");

        page.Has(200, "A sealed bid of yours stands.");
        page.Has(200, "Withdraw my bid");
        Assert.DoesNotContain("7.3921", page.Html, StringComparison.Ordinal);

        // The question must not tell it how far its own amount is from the hidden one.
        (await bidder.PostAsync($"/rounds/{id}/bid", ("amount", "5000"))).Has(200, "no reserve or known amount");
        (await bidder.PostAsync($"/rounds/{id}/bid", ("amount", "7"))).Has(200, "no reserve or known amount");
    }

    [Fact]
    public async Task An_amount_far_from_the_last_rounds_is_placed_only_once_that_very_amount_is_confirmed()
    {
        var node = await platform.SharedNodeAsync();
        var account = await node.NewBidderAsync();
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Bids = [new(account.Id, 0.85m)] });
        await account.Client.GetChargesAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        using var bidder = await Visitor.SignInAsync(node, account.Key);

        var asked = await bidder.PostAsync($"/rounds/{id}/bid", ("amount", "85"), ("confirmed", "84"));

        asked.Has(200, "100 times your last bid");
        Assert.Equal(0, (await node.Operator.GetRoundAsync(id)).BidCount);
        (await bidder.PostAsync($"/rounds/{id}/bid", ("amount", "85"), ("confirmed", asked.Field("confirmed")))).Has(
            303,
            ""
        );
    }

    [Fact]
    public async Task An_early_close_first_names_the_time_left_and_who_has_yet_to_bid()
    {
        var node = await platform.SharedNodeAsync();
        var (keen, slow) = (
            await node.NewBidderAsync(),
            await node.Operator.CreateBidderAsync(TestNode.NewId("slow"), "Slow Ltd")
        );
        var terms = TestNode.Round(3, 1) with
        {
            Reserve = 1,
            ClosesAt = DateTimeOffset.UtcNow.AddHours(50.5),
            Roster = [new(keen.Id), new(slow.Id)],
        };
        var id = (await node.Operator.CreateRoundAsync(terms)).Id;
        await keen.Client.BidAsync(id, 2);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var warned = await host.PostAsync($"/rounds/{id}/close");

        warned.Has(400, "The deadline is still 2 days 2 hours away.");
        warned.Has(400, $"1 invited bidder yet to bid: Slow Ltd ({slow.Id}).");
        Assert.Equal(RoundStatus.Open, (await node.Operator.GetRoundAsync(id)).Status);
        (await host.PostAsync($"/rounds/{id}/close", ("warned", warned.Field("warned")))).Has(303, "");
        using var winner = await Visitor.SignInAsync(node, keen.Key);
        var outcome = await winner.GetAsync($"/rounds/{id}");
        outcome.Has(200, "Only 1 of 2 invited bidders had a bid standing.");
        outcome.Has(200, "That is just the reserve, 1 a unit, for 4 units. No rival's bid changed it.");
        Assert.DoesNotContain("100%", outcome.Html.Replace("=\"100%\"", ""), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_bidder_is_shown_its_own_name_and_no_rivals()
    {
        var node = await platform.SharedNodeAsync();
        var own = await node.Operator.CreateBidderAsync(TestNode.NewId("own"), "Own Name");
        var rival = await node.Operator.CreateBidderAsync(TestNode.NewId("rival"), "Rival Name");
        var terms = TestNode.Round(3, 1) with
        {
            Disclosure = Disclosure.Public,
            Bids = [new(own.Id, 2), new(rival.Id, 1)],
        };
        var id = (await node.Operator.CreateRoundAsync(terms)).Id;
        using var bidder = await Visitor.SignInAsync(node, own.Key!);
        using var auditor = await Visitor.SignInAsync(node, (await node.NewAuditorAsync()).Key);

        foreach (
            var path in (string[])
                [$"/rounds/{id}", $"/rounds/{id}/goods", $"/rounds/{id}/awards/{own.Id}", "/charges.csv?from="]
        )
        {
            var page = await bidder.GetAsync(path);
            page.Has(200, "Own Name");
            Assert.DoesNotContain("Rival Name", page.Html, StringComparison.Ordinal);
            (await auditor.GetAsync(path)).Has(200, "Rival Name");
        }

        // Other tests' lines share this node, so an auditor's first page of all bills may end before these.
        var bill = await bidder.GetAsync("/bills?from=");
        bill.Has(200, "Own Name");
        Assert.DoesNotContain("Rival Name", bill.Html, StringComparison.Ordinal);
        (await auditor.GetAsync($"/bills?from=&bidder={rival.Id}")).Has(200, "Rival Name");
    }

    [Fact]
    public async Task The_list_keeps_the_rounds_of_a_date_or_those_that_the_bidder_bid_in()
    {
        var node = await platform.SharedNodeAsync();
        var account = await node.NewBidderAsync();
        var terms = TestNode.Round(1) with { Id = null, Title = TestNode.NewId("listed") };
        var (own, other) = (await node.Operator.CreateRoundAsync(terms), await node.Operator.CreateRoundAsync(terms));
        await account.Client.BidAsync(own.Id, 1);
        using var bidder = await Visitor.SignInAsync(node, account.Key);
        var day = DateOnly.FromDateTime(own.CreatedAt.UtcDateTime);

        var mine = await bidder.GetAsync($"/?search={terms.Title}&from={day:O}&mine=true");

        mine.Has(200, own.Id);
        Assert.DoesNotContain(other.Id, mine.Html, StringComparison.Ordinal);
        (await bidder.GetAsync($"/?search={terms.Title}&to={day:O}")).Has(200, "No round matches");
        (await bidder.GetAsync("/?from=soon")).Has(400, "Write a date");
    }

    [Fact]
    public async Task A_roster_too_small_for_the_fewest_bids_is_shown_before_a_round_is_created()
    {
        using var host = await Visitor.SignInAsync(await platform.SharedNodeAsync(), TestNode.OperatorKey);
        (string, string)[] fields =
        [
            ("goods", "a,1"),
            ("roster", "nobody-1\nnobody-2"),
            ("least", "3"),
            ("step", "create"),
        ];

        var page = await host.PostAsync("/new-round", fields);

        page.Has(200, "The round needs 3 bids but invites only 2 bidders");
        page.Has(200, "nobody-1, nobody-2 are invited but have no account");
        (await host.PostAsync("/new-round", [.. fields, ("noted", page.Field("noted"))])).Has(303, "");
    }

    [Fact]
    public async Task A_copy_keeps_every_term_but_the_times_and_what_its_link_changes()
    {
        var node = await platform.SharedNodeAsync();
        var original = await node.Operator.CreateRoundAsync(
            TestNode.Round() with
            {
                Title = "Odd \"names\"",
                Description = "One\ntwo",
                Unit = "hour",
                Goods = [new(" padded, too ", 1.234m), new("two\nlines", 2), new("Total", 3.234m)],
                Roster = [new("acme", 1.125m), new("bolt")],
                Reserve = 1.234m,
                Currency = "EUR",
                MaxWinners = 1,
                MaxWeight = 5.125m,
                MinBids = 2,
                Epsilon = 0.1m,
                Decimals = 3,
                ClosesAt = DateTimeOffset.UtcNow.AddDays(1),
                FirmDeadline = true,
            }
        );
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var form = await host.GetAsync($"/new-round?like={original.Id}&reserve=2.125&maxWinners=2&mechanism=efx");
        form.Has(200, "value=\"efx\" checked");

        var created = await host.CreateRoundAsync([
            .. CopiedFields
                .Concat(["goods", "roster", "description", "closes", "draft"])
                .Select(name => (name, form.Field(name))),
            ("mechanism", "efx"),
            ("step", "create"),
        ]);

        created.Has(303, "");
        var expected = original with
        {
            Reserve = 2.125m,
            MaxWinners = 2,
            Mechanism = "efx",
            ClosesAt = null,
            FirmDeadline = null,
        };
        Assert.Equal(Json(expected), Json(await node.Operator.GetRoundAsync(form.Field("draft"))));

        static string Json(RoundTerms round) => JsonSerializer.Serialize(round.ToTerms(), AuctionJson.Options);
    }

    [Fact]
    public async Task A_copy_reads_its_untouched_goods_again_when_told_how()
    {
        var node = await platform.SharedNodeAsync();
        var original = await node.Operator.CreateRoundAsync(TestNode.Round(2, 0));
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var form = await host.GetAsync($"/new-round?like={original.Id}");
        var fields = ((string[])["like", "goods"]).Select(name => (name, form.Field(name)));

        (await host.PostAsync("/new-round", [.. fields, ("ZeroWeights", "drop")])).Has(200, "Read 1 good of");
    }

    [Fact]
    public async Task A_copy_keeps_the_trustees_that_the_form_named()
    {
        var node = await platform.SharedNodeAsync();
        string[] ids = [TestNode.NewId("t"), TestNode.NewId("t"), TestNode.NewId("t")];
        foreach (var id in ids)
        {
            using var trustee = new Trustee(id, RandomNumberGenerator.GetBytes(Trustee.SecretBytes));
            await node.Operator.CreateTrusteeAsync(id, $"{trustee.PublicKey}");
        }

        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var (first, second) = (TestNode.NewId("sealed"), TestNode.NewId("sealed"));
        (string, string)[] fields = [("goods", "a,1"), ("step", "create")];
        var (trustees, closes) = (("trustees", string.Join(',', ids)), ("closes", "2099-01-31T17:00"));
        (await host.PostAsync("/new-round", [.. fields, trustees])).Has(400, "needs a deadline");
        (await host.PostAsync("/new-round", [.. fields, trustees, closes, ("threshold", "1")])).Has(400, "from 2 to 3");
        (await host.PostAsync("/new-round", [.. fields, trustees, closes, ("id", first)])).Has(303, "");

        var form = await host.GetAsync($"/new-round?like={first}&next=week");
        var copied = ((string[])["like", "threshold", "closes"]).Select(name => (name, form.Field(name)));
        var ticked = Regex
            .Matches(form.Html, "name=\"(trustee-[^\"]+)\" value=\"true\" checked")
            .Select(box => (box.Groups[1].Value, "true"));
        (await host.PostAsync("/new-round", [.. fields, .. copied, .. ticked, ("id", second)])).Has(303, "");

        var copy = (await node.Operator.GetRoundAsync(second)).Trustees!;
        Assert.Equal(ids.Order(), copy.Ids.Order());
        Assert.Equal(2, copy.Threshold);
    }

    [Fact]
    public async Task Markup_in_a_unit_description_name_or_reason_shows_as_text()
    {
        const string markup = "\"'></textarea><img src=x>";
        var node = await platform.SharedNodeAsync();
        var account = await node.Operator.CreateBidderAsync(TestNode.NewId("markup"), markup);
        var terms = TestNode.Round(1) with { Unit = markup, Description = markup, Roster = [new(account.Id)] };
        var id = (await node.Operator.CreateRoundAsync(terms)).Id;
        await node.Operator.CreateRoundAsync(terms with { Id = null, Bids = [new(account.Id, 1)] });
        await node.ClientFor(account.Key!).BidAsync(id, 1);
        await node.Operator.AmendAsync(id, new(markup) { Reserve = 1 });
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        using var bidder = await Visitor.SignInAsync(node, account.Key!);

        Reply[] pages =
        [
            await bidder.PostAsync($"/rounds/{id}/bid", ("amount", "100")),
            await bidder.GetAsync("/bills?from="),
            await host.GetAsync($"/rounds/{id}"),
            await host.GetAsync($"/rounds/{id}/roster"),
            await host.GetAsync($"/rounds/{id}/amend"),
            await host.GetAsync($"/new-round?like={id}"),
        ];

        Assert.All(pages, page => page.Has(200, markup));
        Assert.All(pages, page => Assert.DoesNotContain("<img src=x", page.Html, StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_amendment_changes_only_what_was_edited_and_an_old_form_undoes_none()
    {
        var node = await platform.SharedNodeAsync();
        var terms = TestNode.Round() with
        {
            Goods = [new(" padded ", 1.234m), new("Total", 1.234m)],
            Description = "One\ntwo",
        };
        var id = (await node.Operator.CreateRoundAsync(terms)).Id;
        await (await node.NewBidderAsync()).Client.BidAsync(id, 1);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var path = $"/rounds/{id}/amend";
        var form = await host.GetAsync(path);
        (string, string)[] fields =
        [
            .. ((string[])["revision", "goods", "reserve", "description"]).Select(name =>
                (name, form.Field(name).ReplaceLineEndings("\r\n"))
            ),
            ("reason", "A better name"),
            ("step", "amend"),
        ];
        (await host.PostAsync(path, fields)).Has(400, "Nothing differs");

        var review = await host.PostAsync(path, [.. fields, ("title", "Better")]);
        review.Has(200, "Every standing bid stays.");
        (string, string)[] confirmed = [.. fields, ("reviewed", review.Field("reviewed"))];
        (await host.PostAsync(path, [.. confirmed, ("title", "Unreviewed")])).Has(
            200,
            "The title becomes “Unreviewed”."
        );
        (await host.PostAsync(path, [.. confirmed, ("title", "Better")])).Has(303, "");
        (await host.PostAsync(path, [.. confirmed, ("title", "")])).Has(400, "amended after this form was loaded");

        var round = await node.Operator.GetRoundAsync(id);
        Assert.Equal(["title"], Assert.Single(round.Amendments!).Changes);
        Assert.Equal(("Better", 1), (round.Title, round.BidCount));
    }
}
