using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

public sealed class FormTests(Platform platform)
{
    [Fact]
    public async Task Markup_in_a_title_name_good_currency_or_reason_shows_as_text()
    {
        const string markup = "\"'></textarea></title><img src=x>";
        var node = await platform.SharedNodeAsync();
        var bidder = await node.Operator.CreateBidderAsync(TestNode.NewId("0"), markup);
        var terms = TestNode.Round() with
        {
            Title = markup,
            Currency = markup,
            Goods = [new(markup, 5), new("plain", 1)],
        };
        var settled = (
            await node.Operator.CreateRoundAsync(terms with { Bids = [new(bidder.Id, 2), new("other", 1)] })
        ).Id;
        var open = (await node.Operator.CreateRoundAsync(terms with { Id = null })).Id;
        var cancelled = (
            await node.Operator.CancelAsync((await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id, markup)
        ).Id;
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        string[] paths =
        [
            $"/?search={Uri.EscapeDataString(markup)}",
            $"/?status={Uri.EscapeDataString(markup)}",
            $"/bidders?after={bidder.Id[..^1]}",
            $"/bidders/{bidder.Id}/statement",
            $"/rounds/{open}",
            $"/rounds/{cancelled}",
            $"/rounds/{cancelled}/timeline?at=2",
            .. new[] { "", "/goods", "/timeline", "/what-if", "/verify", $"/awards/{bidder.Id}" }.Select(page =>
                $"/rounds/{settled}{page}"
            ),
        ];
        Reply[] pages =
        [
            .. await Task.WhenAll(paths.Select(host.GetAsync)),
            await host.PostAsync("/new-round", ("goods", markup), ("title", markup)),
        ];
        Assert.All(pages, page => Assert.Contains(markup, page.Decoded, StringComparison.Ordinal));
        Assert.All(pages, page => Assert.DoesNotContain("<img src=x", page.Html, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_form_sent_twice_acts_once()
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        using var bidder = await Visitor.SignInAsync(node, (await node.NewBidderAsync()).Key);
        var id = TestNode.NewId("draft");
        for (var sent = 0; sent < 2; sent++)
        {
            var created = await host.PostAsync("/new-round", ("draft", id), ("goods", "a,1"), ("step", "create"));
            Assert.StartsWith($"/rounds/{id}?", created.Headers["Location"], StringComparison.Ordinal);
            Assert.Equal(
                303,
                (
                    await bidder.PostAsync(
                        $"/rounds/{id}/bid",
                        ("amount", "2"),
                        ("confirmed", "2"),
                        ("once", "the-same")
                    )
                ).Status
            );
        }

        (await bidder.GetAsync($"/rounds/{id}")).Has(200, "name=\"once\"");
        Assert.Equal(2, (await node.Operator.GetRoundAsync(id)).EntryCount);
    }

    [Theory]
    [InlineData("", "Write your bid as a number.")]
    [InlineData("1,234", "1,234 could mean 1234 or 1.234.")]
    [InlineData("1.200", "1.200 could mean 1200 or 1.2.")]
    [InlineData("1.23,5", "must be a plain number")]
    [InlineData("€3", "must be a plain number")]
    [InlineData("-1", "negative")]
    public async Task A_doubtful_amount_is_refused_and_kept(string amount, string words)
    {
        var node = await platform.SharedNodeAsync();
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        using var bidder = await Visitor.SignInAsync(node, (await node.NewBidderAsync()).Key);

        var page = await bidder.PostAsync($"/rounds/{id}/bid", ("amount", amount));

        page.Has(400, words);
        page.Has(400, $"<input value=\"{amount}\"");
        Assert.Equal(0, (await node.Operator.GetRoundAsync(id)).BidCount);
    }

    [Theory]
    [InlineData("top 1, 1.5\r\nside, 20")]
    [InlineData("\ntop 1\t1,5\nside\t20\n")]
    [InlineData("top 1;1,5\nside;20")]
    [InlineData("top 1;1,5\nside;20,0")]
    [InlineData("Clicks,Note,Slot\n1.5,x,top 1\n20,,side")]
    public async Task Typed_goods_are_read_with_or_without_headings(string text)
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var id = TestNode.NewId("typed");

        (await host.PostAsync("/new-round", ("id", id), ("goods", text), ("step", "create"))).Has(303, "");

        Assert.Equal([new Good("top 1", 1.5m), new Good("side", 20)], (await node.Operator.GetRoundAsync(id)).Goods);
    }

    [Theory]
    [InlineData("top, 1,200\nside, 20")]
    [InlineData("top, 20\nside, 1,200")]
    [InlineData("top, 1,200\nside, 2,500")]
    [InlineData("top\t1,200\nside\t2,500")]
    public async Task A_typed_weight_with_two_meanings_is_not_guessed(string text)
    {
        using var host = await Visitor.SignInAsync(await platform.SharedNodeAsync(), TestNode.OperatorKey);
        (await host.PostAsync("/new-round", ("goods", text), ("step", "create"))).Has(400, "The list, row ");
    }

    [Theory]
    [InlineData("ef1", "acme\r\n\r\nbolt", "acme  |bolt  ")]
    [InlineData("ef1", "Bidder;Quality\nacme;0,5\nbolt;2", "acme 0.5 |bolt 2 ")]
    [InlineData("nash-personal", "bidder, a, b\nacme, 1, 0\nbolt, 2, 3", "acme  1+0|bolt  2+3")]
    public async Task A_roster_is_a_list_or_a_table(string mechanism, string roster, string expected)
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var id = TestNode.NewId("roster");

        (
            await host.CreateRoundAsync(
                ("id", id),
                ("goods", "a,1\nb,1"),
                ("mechanism", mechanism),
                ("roster", roster),
                ("step", "create")
            )
        ).Has(303, "");

        var lines = (await node.Operator.GetRoundAsync(id)).Roster!.Select(line =>
            $"{line.Bidder} {line.Quality} {string.Join('+', line.Weights?.Values ?? [])}"
        );
        Assert.Equal(expected, string.Join('|', lines));
        (await host.GetAsync($"/rounds/{id}")).Has(200, "2 invited bidders");
    }

    [Fact]
    public async Task A_choice_that_the_reader_made_is_shown_before_a_round_is_created()
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var id = TestNode.NewId("noted");
        (string, string)[] fields = [("id", id), ("goods", "a, 1\nb, 2\nTotal, 3"), ("step", "create")];

        var page = await host.PostAsync("/new-round", fields);
        page.Has(200, "was left out");
        (await host.GetAsync($"/rounds/{id}")).Has(404, "There is no round");

        (await host.PostAsync("/new-round", [.. fields, ("noted", page.Field("noted"))])).Has(303, "");
        Assert.Equal(2, (await node.Operator.GetRoundAsync(id)).Goods.Count);
    }

    [Fact]
    public async Task The_qualities_of_an_instant_round_enter_its_payments_steps()
    {
        var node = await platform.SharedNodeAsync();
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(7, 3) with
            {
                Bids = [new("acme", 9), new("bolt", 2, 1.75m)],
            }
        );
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var page = await host.GetAsync($"/rounds/{round.Id}/awards/acme");

        page.Has(200, "The bid of bolt, times quality 1.75");
        page.Has(200, ">14</td>");
    }

    [Fact]
    public async Task Every_fault_of_a_draft_shows_at_once()
    {
        using var host = await Visitor.SignInAsync(await platform.SharedNodeAsync(), TestNode.OperatorKey);
        string[] fields = ["id", "goods", "reserve", "epsilon", "decimals", "opens", "closes", "least"];

        var page = await host.PostAsync(
            "/new-round",
            [("step", "create"), .. fields.Select(field => (field, "no good"))]
        );

        Assert.All(fields, field => page.Has(400, $"id=\"{field}-fault\""));
    }

    [Fact]
    public async Task Pages_stay_small_with_ten_thousand_goods()
    {
        var node = await platform.SharedNodeAsync();
        var round = TestNode.Round([.. Enumerable.Range(1, 10_000).Select(weight => (decimal)weight)]);
        await node.Operator.CreateRoundAsync(
            round with
            {
                Bids = [.. Enumerable.Range(1, 500).Select(amount => new Bid($"b{amount}", amount))],
            }
        );
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        foreach (
            var path in new[]
            {
                "?page=999",
                "/goods?page=200",
                "/timeline?at=504",
                "/what-if",
                "/verify",
                "/awards/b500",
            }
        )
        {
            var page = await host.GetAsync($"/rounds/{round.Id}{path}");
            page.Has(200, "10,000 goods");
            Assert.InRange(page.Html.Length, 1, 200_000);
        }
    }
}
