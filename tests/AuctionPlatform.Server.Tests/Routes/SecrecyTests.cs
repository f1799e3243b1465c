using System.Text;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

public sealed class SecrecyTests(Platform platform)
{
    private const string Standing = "731.4159";
    private const string Replaced = "862.7182";
    private const string Withdrawn = "953.1618";
    private const string InCancelledRound = "648.4142";

    private static readonly string[] NeverOpened = [Replaced, Withdrawn, InCancelledRound];
    private static readonly string[] RoundRoutes = ["", "?at=2", "/events", "/outcome", "/audit", "/bids/mine"];

    [Fact]
    public async Task No_amount_or_key_is_in_the_database_the_log_or_anothers_reply_until_close_and_most_never_are()
    {
        var database = await platform.PrepareDatabaseAsync();
        await using var logged = await NodeProcess.StartAsync(
            ["--database", database],
            new Dictionary<string, string>
            {
                ["AUCTION_MASTER_KEY"] = TestNode.MasterKeyText,
                ["AUCTION_OPERATOR_KEY"] = TestNode.OperatorKey,
                ["Logging__LogLevel__Default"] = "Debug",
            }
        );
        await using var node = await TestNode.StartAsync(database);
        var (bidder, leaver, rival, auditor) = (
            await node.NewBidderAsync(),
            await node.NewBidderAsync(),
            await node.NewBidderAsync(),
            await node.NewAuditorAsync()
        );
        string[] rounds =
        [
            (await node.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id,
            (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id,
        ];
        foreach (
            var (who, round, amount) in new[]
            {
                (bidder, 0, Replaced),
                (bidder, 0, Standing),
                (leaver, 0, Withdrawn),
                (bidder, 1, InCancelledRound),
            }
        )
        {
            await new Client.AuctionClient(logged.Url, who.Key).BidAsync(
                rounds[round],
                Mechanisms.Exact.Parse(amount),
                $"bid-{amount}"
            );
        }

        await leaver.Client.WithdrawAsync(rounds[0]);
        string[] keys = [bidder.Key, auditor.Key, TestNode.OperatorKey, TestNode.MasterKeyText];
        string[] readers = [TestNode.OperatorKey, auditor.Key, rival.Key];
        Lacks(
            await RepliesAsync(node, rounds, readers) + await DumpAsync(node) + logged.Output,
            [Standing, .. NeverOpened, .. keys]
        );

        await node.Operator.CloseAsync(rounds[0]);
        await node.Operator.CancelAsync(rounds[1]);
        var afterClose = await RepliesAsync(node, rounds, readers);
        Assert.Contains(Standing, afterClose, StringComparison.Ordinal);
        Lacks(afterClose + await DumpAsync(node) + logged.Output, [.. NeverOpened, .. keys]);
    }

    [Fact]
    public async Task A_sealed_bids_length_says_nothing_of_its_amount()
    {
        var node = await platform.SharedNodeAsync();
        var round = await node.Operator.CreateRoundAsync(
            TestNode.Round(1) with
            {
                // It is cancelled, so its amounts stay secret.
                MinBids = 3,
                Bids = [new("a", 0), new("b", 12345678.12345678901234567891m)],
            }
        );

        var lengths = await node.SqlAsync(
            $"select length(data ->> 'secret') from auction.mt_events where stream_id = 'round/{round.Id}' and type = 'round_bid'"
        );

        Assert.Equal([lengths[0], lengths[0]], lengths);
    }

    [Theory]
    [InlineData(Disclosure.Private)]
    [InlineData(Disclosure.Public)]
    public async Task After_close_a_bidder_sees_its_rivals_money_only_in_a_public_round(Disclosure disclosure)
    {
        var node = await platform.SharedNodeAsync();
        var (top, middle, last) = (
            await node.NewBidderAsync(),
            await node.NewBidderAsync(),
            await node.NewBidderAsync()
        );
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(9, 4, 1) with { Disclosure = disclosure })).Id;
        await Task.WhenAll(
            top.Client.BidAsync(id, 977.7771m),
            middle.Client.BidAsync(id, 555.5553m),
            last.Client.BidAsync(id, 111.1117m)
        );
        var outcome = await node.Operator.CloseAsync(id);
        string[] others =
        [
            .. outcome
                .Awards.Take(2)
                .SelectMany(award => new[] { $"{award.Amount}", $"{award.Payment}", $"\"{award.Charge}" }),
            $"{outcome.Welfare}",
            $"{outcome.Revenue}",
        ];

        var seen = await RepliesAsync(node, [id], [last.Key]) + Json(await last.Client.GetStatementAsync(last.Id));

        Assert.Contains("111.1117", seen, StringComparison.Ordinal);
        Assert.All(others, figure =>
            Assert.Equal(disclosure == Disclosure.Public, seen.Contains(figure, StringComparison.Ordinal))
        );
        Assert.Equal(
            outcome.Awards.Select(award => award.Goods),
            (await last.Client.GetOutcomeAsync(id)).Awards.Select(award => award.Goods)
        );
    }

    // A time's seconds and fraction could spell an amount by chance, but never with three digits before the point.
    private static void Lacks(string text, string[] secrets) => Assert.All(secrets, secret =>
        {
            Assert.DoesNotContain(secret, text, StringComparison.Ordinal);
            Assert.DoesNotContain(
                Convert.ToHexStringLower(Encoding.UTF8.GetBytes(secret)),
                text,
                StringComparison.Ordinal
            );
        });

    private static async Task<string> RepliesAsync(TestNode node, string[] rounds, string[] keys)
    {
        var paths = rounds
            .SelectMany(round => RoundRoutes.Select(route => $"/v1/rounds/{round}{route}"))
            .Append("/v1/bidders")
            .Append($"/v1/rounds?search={rounds[0]}");
        var replies = keys.SelectMany(key =>
            paths
                .Select(path => node.SendAsync("GET", path, key))
                .Append(node.SendAsync("POST", $"/v1/rounds/{rounds[0]}/replay", key))
        );
        return string.Concat((await Task.WhenAll(replies)).Select(reply => reply.Text));
    }

    private static async Task<string> DumpAsync(TestNode node)
    {
        var dump = new StringBuilder();
        foreach (var table in await node.SqlAsync("select tablename from pg_tables where schemaname = 'auction'"))
        {
            dump.AppendJoin('\n', await node.SqlAsync($"select t::text from auction.{table} t"));
        }

        return dump.ToString();
    }
}
