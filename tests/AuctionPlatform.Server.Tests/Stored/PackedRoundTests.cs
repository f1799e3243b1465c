using System.Globalization;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class PackedRoundTests(Platform platform)
{
    private static readonly string[] Packed = ["round_packed", "round_pack_ended"];

    // Each edits the packed round whose stream is THIS. It has six entries.
    private static readonly string[] Edits =
    [
        "update auction.mt_events set data = data - 'secret' where THIS and version = 1",
        "update auction.mt_events set data = data - 'request' where THIS and version = 1",
        "update auction.mt_events set data = (select data from auction.mt_events where type = 'round_packed' and not THIS order by seq_id desc limit 1) where THIS and version = 1",
        """update auction.mt_events set data = data || '{"entry": "junk"}' where THIS and version = 6""",
        "update auction.mt_events set data = 'null' where THIS",
        "update auction.mt_events set version = 2 where THIS and version = 6",
        "update auction.mt_events set version = 2 where THIS and version = 1",
        "update auction.mt_events set type = 'round_opened' where THIS and version = 1",
        "update auction.mt_events set type = 'round_packed' where THIS and version = 6",
        "update auction.mt_events set type = 'round_settled' where THIS and version = 6",
        "delete from auction.mt_events where THIS and version = 6",
        "delete from auction.mt_events where THIS and version = 1",
    ];

    [Fact]
    public async Task Any_small_instant_round_is_two_rows_and_reads_as_the_log_that_the_ledger_vouches_for()
    {
        var node = await platform.SharedNodeAsync();
        var key = await node.LogKeyAsync();
        var random = new Random(20);
        for (var trial = 0; trial < 40; trial++)
        {
            var request = RandomRound(random);
            var made = await node.Operator.CreateRoundAsync(request);
            var bundle = await node.Operator.GetAuditBundleAsync(made.Id);

            Assert.Equal(Packed, await RowsAsync(node, made.Id));
            Assert.Empty(BundleVerifier.Verify(bundle, key).LeftOut);
            SameJson(made.Outcome, bundle.Outcome);
            Assert.Equal(
                request
                    .Bids!.Where(bid => made.Rejected!.All(no => no.Bidder != bid.Bidder))
                    .Select(bid => $"{bid.Amount}"),
                bundle.Openings.Select(opening => opening.Amount)
            );
            var salts = bundle.Openings.Select(bid => bid.Salt).Concat(bundle.Payments.Select(paid => paid.Salt));
            Assert.Distinct(salts);

            var leaf = Domain.Ledger.LedgerLeaf.Read((await node.Operator.GetLedgerProofAsync(made.Id)).Entry);
            var root = LedgerSteps.TreeOf(bundle.Entries).RootAt(bundle.Entries.Count);
            Assert.Equal((bundle.Entries.Count, Convert.ToBase64String(root)), (leaf.Size, leaf.Root));

            var index = random.Next(bundle.Entries.Count - 1);
            var page = await node.Operator.GetEventsAsync(made.Id, index.ToString(CultureInfo.InvariantCulture), 2);
            Assert.Equal(bundle.Entries.Skip(index + 1).Take(2), page.Items.Select(item => item.Entry));
            Assert.Equal(index + 1, (await node.Operator.GetRoundAsync(made.Id, at: index + 1)).EntryCount);

            var listed = await node.Operator.FindRoundsAsync(new() { Search = made.Id });
            SameJson(made with { Outcome = null, Rejected = null }, Assert.Single(listed.Items));
            SameJson(made, await node.Operator.CreateRoundAsync(request));
        }
    }

    [Fact]
    public async Task A_packed_round_is_in_its_bidders_lists_and_twice_in_the_feed()
    {
        var node = await platform.SharedNodeAsync();
        var (winner, loser) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var before = await node.SettledRoundAsync(winner, loser);
        var request = TestNode.Round(3, 1) with { MaxWinners = 1, Bids = [new(winner.Id, 5), new(loser.Id, 2)] };
        var packed = (await node.Operator.CreateRoundAsync(request)).Id;
        await node.InstantRoundAsync();
        var after = await node.SettledRoundAsync(winner, loser);

        var mine = await loser.Client.FindRoundsAsync(new() { Mine = true });
        var statement = await winner.Client.GetStatementAsync(winner.Id);

        Assert.Equal([before, packed, after], mine.Items.Select(round => round.Id));
        Assert.Equal(
            [(before, "4.00"), (packed, "8.00"), (after, "4.00")],
            statement.Items.Select(line => (line.Round, line.Charge))
        );
        Assert.Equal("2", (await loser.Client.GetMyBidAsync(packed)).Amount);
        Assert.Equal(
            ["round.created", "round.settled"],
            await node.SqlAsync($"select type from auction.feed where round = '{packed}' order by position")
        );
    }

    [Fact]
    public async Task A_large_or_cancelled_instant_round_has_a_row_for_each_entry()
    {
        var node = await platform.SharedNodeAsync();
        Bid[] many = [.. Enumerable.Range(1, 700).Select(number => new Bid($"bidder-{number}", number))];
        var large = TestNode.Round(3, 1) with { Bids = many };
        var cancelled = TestNode.Round(3, 1) with { MinBids = 2, Bids = [new("acme", 5)] };

        foreach (var request in new[] { large, cancelled })
        {
            var made = await node.Operator.CreateRoundAsync(request);

            Assert.Equal(made.EntryCount, (await RowsAsync(node, made.Id)).Count);
            BundleVerifier.Verify(await node.Operator.GetAuditBundleAsync(made.Id), await node.LogKeyAsync());
        }
    }

    [Fact]
    public async Task An_edited_pack_is_refused_and_stops_no_other_rounds_lists()
    {
        await using var node = await platform.StartNodeAsync();
        var ids = await Task.WhenAll(Edits.Select(_ => node.InstantRoundAsync()));
        var intact = await node.InstantRoundAsync();
        await node.Operator.ListRoundsAsync();

        foreach (var (id, edit) in ids.Zip(Edits))
        {
            await node.SqlAsync(edit.Replace("THIS", $"stream_id = 'round/{id}'", StringComparison.Ordinal));
            await RefusedAsync(409, "round_damaged", () => node.Operator.GetAuditBundleAsync(id));
            await RefusedAsync(409, "round_damaged", () => node.Operator.GetOutcomeAsync(id));
        }

        await ReadModelRebuild.RunAsync(node.Node.Services.GetRequiredService<Database>());
        Assert.Contains((await node.Operator.ListRoundsAsync()).Items, round => round.Id == intact);
    }

    [Fact]
    public void A_seeds_salts_are_the_hashes_of_the_seed_and_their_numbers()
    {
        var seed = new SaltSeed(new byte[SaltSeed.Length]);

        // The SHA-256, by separate code, of 32 zeros and then 00000001 or ffffffff.
        Assert.Equal(
            "2158a8906d5e2c2be001bac943ab9cab4063536e1c546b40221fdf8db031a4bb",
            Convert.ToHexStringLower(seed.OfBid(1))
        );
        Assert.Equal(
            "890ed82cf09f22243bdc4252e4d79c8a9810c1391f455dce37a7b732eb0a0e4f",
            Convert.ToHexStringLower(seed.OfPayments(1))
        );
    }

    private static Task<List<string>> RowsAsync(TestNode node, string id) =>
        node.SqlAsync($"select type from auction.mt_events where stream_id = 'round/{id}' order by version");

    private static NewRound RandomRound(Random random)
    {
        string[] names = ["top", "commitment", "Größe 😀", "a \"b\" \\ c", "\",\"commitment\":\""];
        Good[] goods = [.. names.Take(random.Next(1, 6)).Select(name => new Good(name, random.Next(50) / 4m))];
        var mechanism = Auctioneer.Mechanisms[random.Next(Auctioneer.Mechanisms.Count)];
        var isPersonal = mechanism == Auctioneer.PersonalMechanism;
        return TestNode.Round() with
        {
            Goods = goods,
            Mechanism = mechanism,
            Description = "Two\nlines",
            Reserve = isPersonal ? 0 : random.Next(4),
            MaxWinners = isPersonal || random.Next(2) == 0 ? null : 2,
            Bids = [.. Enumerable.Range(1, random.Next(isPersonal ? 1 : 0, 7)).Select(RandomBid)],
        };

        Bid RandomBid(int number) =>
            isPersonal
                ? new(
                    $"b{number}",
                    random.Next(1, 9),
                    Weights: goods.ToDictionary(good => good.Id, _ => (Exact)random.Next(1, 9))
                )
                : new($"b{number}", random.Next(900) / 100m, Quality: random.Next(2) == 0 ? null : (Exact?)1.5m);
    }
}
