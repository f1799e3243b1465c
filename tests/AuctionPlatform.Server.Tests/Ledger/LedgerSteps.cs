using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Ledger;

/// <summary>What the ledger's tests do to a node.</summary>
internal static class LedgerSteps
{
    public static async Task<VerifierKey> LogKeyAsync(this TestNode node) =>
        VerifierKey.Parse(await node.Operator.GetLogKeyAsync());

    public static async Task<LedgerCheckpoint> CheckpointAsync(this TestNode node) =>
        (await node.LogKeyAsync()).OpenLedger(await node.Operator.GetLedgerCheckpointAsync());

    public static async Task<List<string>> LeafTextsAsync(this TestNode node)
    {
        List<string> texts = [];
        string? next = null;
        do
        {
            var page = await node.Operator.GetLedgerEntriesAsync(next, limit: 1000);
            texts.AddRange(page.Items.Select(item => item.Entry));
            next = page.Next;
        } while (next is not null);

        return texts;
    }

    public static async Task<List<LedgerLeaf>> LeavesAsync(this TestNode node) =>
        [.. (await node.LeafTextsAsync()).Select(LedgerLeaf.Read)];

    public static MerkleTree TreeOf(IEnumerable<string> texts)
    {
        var tree = new MerkleTree();
        foreach (var text in texts)
        {
            tree.Append(Encoding.UTF8.GetBytes(text));
        }

        return tree;
    }

    public static async Task<string> InstantRoundAsync(this TestNode node)
    {
        var round = TestNode.Round(3, 1) with { Bids = [new("acme", 5), new("bolt", 2)] };
        return (await node.Operator.CreateRoundAsync(round)).Id;
    }

    /// <summary>A round of six entries: opened, a bid of 5, a bid of 2, closed, partitioned and settled.</summary>
    public static async Task<string> SettledRoundAsync(this TestNode node, TestAccount winner, TestAccount rival)
    {
        var id = (await node.Operator.CreateRoundAsync(TestNode.Round(3, 1))).Id;
        await winner.Client.BidAsync(id, 5);
        await rival.Client.BidAsync(id, 2);
        await node.Operator.CloseAsync(id);
        return id;
    }

    /// <summary>A command line, as the node's operator.</summary>
    public static Task<Run> RunAsync(this TestNode node, params string[] args) =>
        Run.Auction([.. args, "--url", $"{node.Url}", "--key", TestNode.OperatorKey, "--retry-for", "120"]);

    public static Task<Run> AuditAsync(this TestNode node, VerifierKey key, params string[] args) =>
        node.RunAsync(["audit", "--log-key", $"{key}", "--json", .. args]);

    /// <summary>What an audit that must have failed names, and why.</summary>
    public static ILookup<string, string> Faults(this Run audit)
    {
        audit.Failed(1, "The audit found");
        var faults = JsonNode.Parse(audit.Output)!["faults"]!.AsArray();
        return faults.ToLookup(fault => (string)fault!["subject"]!, fault => (string)fault!["detail"]!);
    }

    public static void Names(this Run audit, params string[] subjects) =>
        Assert.Equal(subjects.Order(), audit.Faults().Select(fault => fault.Key).Order());

    /// <summary>A maintenance command, on a database with the tests' master key unless others are given.</summary>
    public static Task<Run> MaintainAsync(string database, string[] args, string? key = null, string? oldKey = null)
    {
        Dictionary<string, string> variables = new() { ["AUCTION_MASTER_KEY"] = key ?? TestNode.MasterKeyText };
        if (oldKey is not null)
        {
            variables["AUCTION_OLD_MASTER_KEY"] = oldKey;
        }

        return Run.Of(Cli.Program.Commands(), [.. args, "--database", database], variables: variables);
    }

    public static async Task<string> RestoreAsync(this Platform platform, string backup, string? key = null)
    {
        var database = await platform.CreateDatabaseAsync();
        (await MaintainAsync(database, ["restore", backup], key)).Succeeded();
        return database;
    }

    /// <summary>Drops a stream's last events, and sets its size to match, as a careful forger would.</summary>
    public static Task CutAsync(this TestNode node, string stream, int size) =>
        node.SqlAsync(
            $"""
            delete from auction.mt_events where stream_id = '{stream}' and version > {size};
            update auction.mt_streams set version = {size} where id = '{stream}';
            delete from auction.mt_streams where id = '{stream}' and version = 0;
            """
        );
}
