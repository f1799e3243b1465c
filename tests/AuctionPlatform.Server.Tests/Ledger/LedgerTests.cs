using System.Text;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Ledger;

public sealed class LedgerTests(Platform platform)
{
    [Fact]
    public async Task A_round_has_a_leaf_when_it_opens_and_one_when_it_ends_and_an_account_one_for_each_change()
    {
        var node = await platform.SharedNodeAsync();
        var (winner, rival) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var settled = await node.SettledRoundAsync(winner, rival);
        var instant = await node.InstantRoundAsync();
        var cancelled = (await node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
        await node.Operator.CancelAsync(cancelled);
        await node.Operator.RotateKeyAsync(rival.Id);

        var leaves = await node.LeavesAsync();

        Assert.Equal([(LeafType.Opened, 1), (LeafType.Settled, 6)], Of(settled));
        Assert.Equal([(LeafType.Settled, 6)], Of(instant));
        Assert.Equal([(LeafType.Opened, 1), (LeafType.Cancelled, 2)], Of(cancelled));
        Assert.Equal(
            [("registered", 1), ("key-rotated", 2)],
            leaves.Where(leaf => leaf.Account == $"bidder/{rival.Id}").Select(leaf => (leaf.Change!, leaf.Size))
        );
        var entries = LedgerSteps.TreeOf((await node.Operator.GetAuditBundleAsync(settled)).Entries);
        Assert.All(leaves.Where(leaf => leaf.Round == settled), leaf =>
            Assert.Equal(Convert.ToBase64String(entries.RootAt(leaf.Size)), leaf.Root)
        );

        IEnumerable<(LeafType, int)> Of(string round) =>
            leaves.Where(leaf => leaf.Round == round).Select(leaf => (leaf.Type, leaf.Size));
    }

    [Fact]
    public async Task Checkpoints_and_proofs_from_the_database_are_those_of_a_tree_in_memory()
    {
        var node = await platform.SharedNodeAsync();
        var rounds = await Task.WhenAll(Enumerable.Range(0, 21).Select(_ => node.InstantRoundAsync()));
        var proofs = await Task.WhenAll(rounds[..5].Select(id => node.Operator.GetLedgerProofAsync(id)));
        var checkpoint = await node.CheckpointAsync();
        var key = await node.LogKeyAsync();
        var tree = LedgerSteps.TreeOf(await node.LeafTextsAsync());

        Assert.Equal(tree.RootAt((int)checkpoint.Size), checkpoint.Root.ToArray());
        foreach (var (id, proof) in rounds.Zip(proofs))
        {
            var size = (int)key.OpenLedger(proof.Checkpoint).Size;
            Assert.Equal(id, LedgerLeaf.Read(proof.Entry).Round);
            Assert.True(tree.Holds((int)proof.Index, Encoding.UTF8.GetBytes(proof.Entry)));
            Assert.Equal(tree.InclusionProof((int)proof.Index, size), proof.Proof);
        }

        var sizes = Enumerable.Range(1, 21).SelectMany(to => Enumerable.Range(1, to).Select(from => (from, to)));
        await Parallel.ForEachAsync(sizes.Where(pair => pair.to is 1 or 16 or 21), async (pair, cancel) =>
            Assert.Equal(
                tree.ConsistencyProof(pair.from, pair.to),
                (await node.Operator.GetConsistencyProofAsync(pair.from, pair.to, cancel)).Proof
            )
        );
    }

    [Fact]
    public async Task Anyone_gets_the_checkpoint_staff_the_leaves_and_a_bidder_only_the_proof_of_a_round_it_may_see()
    {
        var node = await platform.SharedNodeAsync();
        var (guest, stranger) = (await node.NewBidderAsync(), await node.NewBidderAsync());
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(1) with { Roster = [new(guest.Id)] })).Id;
        await RefusedAsync(409, "round_not_settled", () => guest.Client.GetLedgerProofAsync(id));
        await node.Operator.CancelAsync(id);

        var checkpoint = await node.SendAsync("GET", "/v1/ledger/checkpoint", key: null);

        Assert.Equal((200, "text/plain"), (checkpoint.Status, checkpoint.MediaType));
        Assert.Equal(id, LedgerLeaf.Read((await guest.Client.GetLedgerProofAsync(id)).Entry).Round);
        await RefusedAsync(404, "round_not_found", () => stranger.Client.GetLedgerProofAsync(id));
        await RefusedAsync(403, "wrong_role", () => guest.Client.GetLedgerEntriesAsync());
        await RefusedAsync(403, "wrong_role", () => guest.Client.GetLedgerFaultsAsync());
        await RefusedAsync(400, "bad_input", () => guest.Client.GetConsistencyProofAsync(2, 1));
        await RefusedAsync(400, "bad_input", () => guest.Client.GetConsistencyProofAsync(1, long.MaxValue));
        await RefusedAsync(400, "bad_input", () => node.Operator.GetLedgerFaultsAsync("junk"));
    }

    [Fact]
    public async Task Leaves_are_entered_unasked_and_exactly_once_however_many_writers_race()
    {
        var node = await platform.SharedNodeAsync();
        var database = node.Node.Services.GetRequiredService<Database>();
        var alone = await node.InstantRoundAsync();
        await Wait.UntilAsync("the leaf is entered", async () =>
            await node.SqlAsync($"select index from auction.ledger where stream = 'round/{alone}'") is [_]
        );

        var rounds = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => RaceAsync()));

        var leaves = await node.LeavesAsync();
        Assert.All(rounds.SelectMany(ids => ids), id => Assert.Single(leaves, leaf => leaf.Round == id));

        async Task<List<string>> RaceAsync()
        {
            await using var connection = await database.Source.OpenConnectionAsync();
            var writer = new LedgerWriter(connection, database.Key);
            List<string> ids = [];
            while (ids.Count < 10)
            {
                ids.Add(await node.InstantRoundAsync());
                await writer.CatchUpAsync();
            }

            Assert.Empty(writer.Dropped);
            return ids;
        }
    }
}
