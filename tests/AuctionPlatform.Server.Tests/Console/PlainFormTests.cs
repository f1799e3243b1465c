using System.Text.RegularExpressions;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>Forms take what people type, and pages answer in people's words.</summary>
public sealed class PlainFormTests(Platform platform)
{
    [Theory]
    [InlineData("Front 900\nSide bar 2 40", "acme, bolt, cask", "Front=900|Side bar 2=40", "acme bolt cask")]
    [InlineData("Front 900\nSide 1,5", "acme; bolt\ncask", "Front=900|Side=1.5", "acme bolt cask")]
    [InlineData("Front, 900\nSide 40", "acme bolt", "Front=900|Side=40", "acme bolt")]
    [InlineData("Slot 1,900", "acme, 1.5\nbolt", "Slot 1=900", "acme1.5 bolt")]
    [InlineData("good weight\nFront 900", "Supplier, Quality\nacme, 2", "Front=900", "acme2")]
    public async Task Goods_and_bidders_are_read_as_people_type_them(
        string goods,
        string roster,
        string read,
        string invited
    )
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var id = TestNode.NewId("typed");

        (
            await host.CreateRoundAsync(
                ("id", id),
                ("goods", goods),
                ("roster", roster),
                ("currency", "JPY"),
                ("step", "create")
            )
        ).Has(303, "");

        var round = await node.Operator.GetRoundAsync(id);
        Assert.Equal(read, string.Join('|', round.Goods.Select(good => $"{good.Id}={good.Weight}")));
        Assert.Equal(invited, string.Join(' ', round.Roster!.Select(line => $"{line.Bidder}{line.Quality}")));
        Assert.Equal(0, round.Decimals);
    }

    [Theory]
    [InlineData("roster", "acme", "changes nothing")]
    [InlineData("roster", "bidder, quality\nacme, 2", "named twice among the invited bidders")]
    [InlineData("roster", "bidder\nnot an id", "must be 1 to")]
    [InlineData("closes", "2099-01-01T00:00", "The deadline must be after the opening")]
    public async Task A_review_refuses_what_the_round_would(string field, string value, string words)
    {
        var node = await platform.SharedNodeAsync();
        var terms = TestNode.Round(3) with
        {
            Roster = [new("acme")],
            OpensAt = new(2100, 1, 1, 0, 0, 0, TimeSpan.Zero),
        };
        var round = await node.Operator.CreateRoundAsync(terms);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var review = await host.PostAsync(
            $"/rounds/{round.Id}/amend",
            ("revision", "0"),
            ("goods", "good,weight\ng1,3"),
            ("reserve", "0"),
            ("reason", "Why"),
            (field, value)
        );

        review.Has(400, words);
        Assert.DoesNotContain("Amend the round", review.Html, StringComparison.Ordinal);
        IsPlain(review);
    }

    [Fact]
    public async Task A_supplier_is_told_which_good_changed_and_the_end_says_that_bids_were_voided()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var round = await node.Operator.CreateRoundAsync(TestNode.Round(3, 1));
        await bidder.Client.BidAsync(round.Id, 2);
        var later = DateTimeOffset.UtcNow.AddDays(1);
        await node.Operator.AmendAsync(
            round.Id,
            new("A typo") { Goods = [new("g1", 30), new("g2", 1)], ClosesAt = later }
        );
        using var visitor = await Visitor.SignInAsync(node, bidder.Key);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        (await visitor.GetAsync($"/rounds/{round.Id}")).Has(200, "g1 goes from 3 to 30 units.");
        await node.Operator.CloseAsync(round.Id);

        var end = await host.GetAsync($"/rounds/{round.Id}");
        end.Has(200, "voided every bid made before it");
        Assert.DoesNotContain("Nobody bid", end.Html, StringComparison.Ordinal);
        var timeline = await host.GetAsync($"/rounds/{round.Id}/timeline?at=2");
        timeline.Has(200, "After entry 1");
        timeline.Has(200, "Entry 1, as it is hashed");
        IsPlain(timeline);
    }

    [Fact]
    public async Task No_page_speaks_in_the_names_or_the_times_of_the_API()
    {
        var node = await platform.SharedNodeAsync();
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);
        var few = await node.Operator.CreateRoundAsync(TestNode.Round(1) with { MinBids = 2 });
        var firm = await node.Operator.CreateRoundAsync(
            TestNode.Round(1) with
            {
                ClosesAt = DateTimeOffset.UtcNow.AddDays(1),
                FirmDeadline = true,
            }
        );
        var capped = await node.Operator.CreateRoundAsync(
            TestNode.Round(3, 3) with
            {
                MaxWeight = 3,
                Bids = [new("a", 1)],
            }
        );
        await host.PostAsync($"/rounds/{few.Id}/close");

        (Reply Page, string Words)[] pages =
        [
            (await host.GetAsync($"/rounds/{few.Id}"), "0, and the round needs 2."),
            (await host.PostAsync($"/rounds/{firm.Id}/close"), "cannot be closed before <time"),
            (await host.GetAsync($"/rounds/{capped.Id}"), "did not fit the limit on a bundle's weight"),
            (await host.PostAsync("/new-round", ("goods", "a, 1"), ("epsilon", "5")), "The tolerance is 5"),
            (await host.PostAsync("/trustees", ("id", "t"), ("public-key", "x")), "The public key is not"),
        ];

        Assert.All(pages, one => one.Page.Has(one.Page.Status, one.Words));
        Assert.All(pages, one => IsPlain(one.Page));
    }

    [Fact]
    public async Task Sums_of_money_are_rounded_as_charges_are()
    {
        var node = await platform.SharedNodeAsync();
        var terms = TestNode.Round(3, 1) with { Currency = "EUR", Bids = [new("a", 5.55555m), new("b", 1.11111m)] };
        var round = await node.Operator.CreateRoundAsync(terms);
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        foreach (
            var path in (string[])
                [$"/rounds/{round.Id}", $"/rounds/{round.Id}/what-if?reserve=0.7777", $"/backtest?search={round.Id}"]
        )
        {
            var page = await host.GetAsync(path);
            page.Has(200, "2.22 EUR");
            Assert.DoesNotMatch(@"2\.222|17\.777", page.Decoded);
        }
    }

    [Fact]
    public async Task A_web_address_in_a_description_is_a_link_and_nothing_else_is()
    {
        var node = await platform.SharedNodeAsync();
        const string Text =
            "Drawings (https://example.org/a_(b)?x=1&y=2). <b>javascript:alert(1)</b> http://example.org/\"x=";
        var round = await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Description = Text });
        using var host = await Visitor.SignInAsync(node, TestNode.OperatorKey);

        var about = (await host.GetAsync($"/rounds/{round.Id}")).Html.Split("class=\"prose\">")[1].Split("</p>")[0];

        var links = Regex.Matches(about, "href=\"([^\"]*)\"").Select(link => link.Groups[1].Value);
        Assert.Equal(["https://example.org/a_(b)?x=1&amp;y=2", "http://example.org/"], links);
        Assert.Equal(Text, System.Net.WebUtility.HtmlDecode(Regex.Replace(about, "</?a[^>]*>", "")));
    }

    private static void IsPlain(Reply page) =>
        Assert.DoesNotMatch(
            @"minBids|maxWeight|closesAt|opensAt|publicKey|[Ee]psilon|\dT\d\d:\d\d:",
            Regex.Replace(page.Html, "<pre>[^<]*|<[^>]*>", "")
        );
}
