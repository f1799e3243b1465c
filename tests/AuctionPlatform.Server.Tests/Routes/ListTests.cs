using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class ListTests(Platform platform)
{
    [Fact]
    public async Task Lists_and_the_feed_show_a_callers_own_writes_and_hide_rounds_whose_roster_lacks_it()
    {
        await using var node = await platform.StartNodeAsync();
        var (guest, outsider) = (await node.NewBidderAsync("a"), await node.NewBidderAsync("b"));
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "open", Title = "100% Über\nid: 9" });
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "invited", Roster = [new(guest.Id)] });
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "instant", Bids = [new("x", 1)] });
        await node.Operator.CancelAsync("invited", "rain");
        await Task.WhenAll(
            guest.Client.BidAsync("open", 1),
            outsider.Client.BidAsync("open", 1),
            guest.Client.BidAsync("open", 2)
        );
        await node.Operator.SuspendAsync((await node.NewBidderAsync("c")).Id);

        var firstPage = await guest.Client.ListRoundsAsync(limit: 2);
        var lastPage = await guest.Client.ListRoundsAsync(after: firstPage.Next, limit: 2);
        Assert.Null(lastPage.Next);
        string[] ids = ["open", "invited", "instant"];
        SameJson(
            await Task.WhenAll(ids.Select(id => node.Operator.GetRoundAsync(id))),
            [.. firstPage.Items, .. lastPage.Items]
        );
        Assert.Equal(["open", "instant"], (await outsider.Client.ListRoundsAsync()).Items.Select(round => round.Id));
        Assert.Equal("invited", Assert.Single((await node.Operator.ListRoundsAsync(RoundStatus.Cancelled)).Items).Id);
        Assert.Equal(["open"], await IdsAsync(node, "search=0%25"));
        Assert.Equal(["open"], await IdsAsync(node, "search=über"));
        Assert.Equal(["instant", "invited"], await IdsAsync(node, "search=IN&order=newest"));
        Assert.Equal(
            [false, false, true],
            (await node.Operator.ListBiddersAsync()).Items.Select(bidder => bidder.Suspended)
        );

        var news = await outsider.Client.FollowAsync(0).Take(3).ToListAsync();
        Assert.Equal(
            ["round.created open", "round.created instant", "round.settled instant"],
            news.Select(item => $"{item.Type} {item.Round}")
        );
        Assert.Equal("100% Über\nid: 9", news[0].Title);
        await using var resumed = guest.Client.FollowAsync(news[2].Id).GetAsyncEnumerator();
        Assert.True(await resumed.MoveNextAsync());
        Assert.Equal("round.cancelled", resumed.Current.Type);
        await node.Operator.CloseAsync("open");
        Assert.True(await resumed.MoveNextAsync());
        Assert.Equal(("round.settled", "open"), (resumed.Current.Type, resumed.Current.Round));
    }

    [Fact]
    public async Task A_feed_from_now_gives_a_place_to_resume_from_before_its_first_item()
    {
        await using var node = await platform.StartNodeAsync();
        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "before" });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            DefaultRequestHeaders = { Authorization = new("Bearer", TestNode.OperatorKey) },
        };
        using var feed = new StreamReader(await http.GetStreamAsync(new Uri(node.Url, "/v1/feed")));
        var place = long.Parse((await feed.ReadLineAsync())!["id: ".Length..], null);
        feed.Close();

        await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Id = "missed" });

        Assert.Equal("missed", (await node.Operator.FollowAsync(place).FirstAsync()).Round);
    }

    [Fact]
    public async Task A_page_of_large_entries_ends_early_and_the_pages_still_give_every_entry()
    {
        await using var node = await platform.StartNodeAsync();
        Good[] goods =
        [
            .. Enumerable
                .Range(0, 5_000)
                .Select(number => new Good($"{number}".PadRight(Limits.TextCharacters, 'x'), 1)),
        ];
        var id = (
            await node.Operator.CreateRoundAsync(TestNode.Round() with { Goods = goods, Bids = [new("a", 1)] })
        ).Id;

        var first = await node.Operator.GetEventsAsync(id);
        var last = await node.Operator.GetEventsAsync(id, first.Next);

        Assert.Equal([0, 1, 2], first.Items.Select(entry => entry.Index));
        Assert.Equal([3, 4], last.Items.Select(entry => entry.Index));
        Assert.Null(last.Next);
    }

    [Fact]
    public async Task A_statement_totals_each_currency_and_direction_exactly_over_all_of_its_pages()
    {
        var node = await platform.SharedNodeAsync();
        var bidder = await node.NewBidderAsync();
        var longCurrency = string.Concat(
            Enumerable.Range(0, 1000).Select(number => (char)(0x4E00 + (number * 7919 % 20000)))
        );
        var sale = TestNode.Round(999999999999999m) with
        {
            Id = null,
            Reserve = 99999999999999.999m,
            Currency = "EUR",
            Bids = [new(bidder.Id, 999999999999999m)],
        };
        var small = TestNode.Round(1) with { Id = null, Reserve = 0.129m, Bids = [new(bidder.Id, 0.129m)] };
        foreach (
            var round in new[]
            {
                sale,
                sale,
                small,
                small with
                {
                    Currency = "EUR",
                    Direction = Direction.Procurement,
                },
                small with
                {
                    Currency = longCurrency,
                },
            }
        )
        {
            await node.Operator.CreateRoundAsync(round);
        }

        var statement = await bidder.Client.GetStatementAsync(bidder.Id, limit: 3);

        StatementTotal[] totals =
        [
            new(
                "EUR",
                Direction.Sale,
                2,
                Exact.Parse("199999999999999798000000000000.002"),
                "199999999999999798000000000000.00"
            ),
            new("EUR", Direction.Procurement, 1, 0.129m, "0.13"),
            new(longCurrency, Direction.Sale, 1, 0.129m, "0.12"),
            new(null, Direction.Sale, 1, 0.129m, "0.12"),
        ];
        Assert.Equal(totals, statement.Totals);
        Assert.Equal(
            ["0.13", "0.12"],
            (await node.Operator.GetStatementAsync(bidder.Id, statement.Next)).Items.Select(line => line.Charge)
        );
    }

    [Fact]
    public async Task An_event_is_stamped_when_it_is_stored_so_that_lag_is_its_real_age()
    {
        var node = await platform.SharedNodeAsync();
        var before = (await node.SqlAsync("select now()"))[0];

        var round = await node.Operator.CreateRoundAsync(TestNode.Round(1));

        Assert.Equal(
            ["t"],
            await node.SqlAsync(
                $"select timestamp between '{before}' and now() from auction.mt_events where stream_id = 'round/{round.Id}'"
            )
        );
    }

    private static async Task<IEnumerable<string?>> IdsAsync(TestNode node, string query) =>
        (await node.SendAsync("GET", $"/v1/rounds?{query}", TestNode.OperatorKey)).Json["items"]!
            .AsArray()
            .Select(round => (string?)round!["id"]);
}
