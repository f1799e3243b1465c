using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Retention;

internal static class PruneSteps
{
    public static readonly TimeSpan PastKeeping = TimeSpan.FromDays(NodeSettings.DefaultKeepDays + 1);

    public static async Task<Run> PruneAsync(this TestNode node, DateTimeOffset before, string archive) =>
        await node.RunAsync(
            "prune",
            "--before",
            $"{before:O}",
            "--log-key",
            $"{await node.LogKeyAsync()}",
            "--output",
            archive,
            "--json"
        );

    /// <summary>Every total that a prune must keep.</summary>
    public static async Task<string> TotalsAsync(this TestNode node, params string[] bidders)
    {
        List<string> totals =
        [
            Json((await node.Operator.GetBillsAsync(new())).Totals),
            Json((await node.Operator.GetChargesAsync(new())).Totals),
        ];
        foreach (var bidder in bidders)
        {
            totals.Add(Json((await node.Operator.GetBillsAsync(new() { Bidder = bidder })).Totals));
            totals.Add(Json((await node.Operator.GetStatementAsync(bidder)).Totals));
        }

        return string.Join('\n', totals);
    }

    /// <summary>The tables that have this text in a row.</summary>
    public static async Task<List<string>> TablesWithAsync(this TestNode node, string pattern)
    {
        var tables = await node.SqlAsync("select tablename from pg_tables where schemaname = 'auction' order by 1");
        var searches = tables.Select(table =>
            $"(select '{table}' from auction.{table} t where t::text ~ '{pattern}' limit 1)"
        );
        return await node.SqlAsync(string.Join(" union all ", searches));
    }
}
