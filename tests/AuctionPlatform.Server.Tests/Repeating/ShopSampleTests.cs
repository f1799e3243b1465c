using System.Diagnostics;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Repeating.SeriesSteps;

namespace AuctionPlatform.Server.Tests.Repeating;

public sealed class ShopSampleTests(Platform platform)
{
    private static readonly string Folder = Path.Combine(Repository.Root, "docs", "shop");

    [Fact]
    public async Task The_shops_sample_compiles_on_the_documents_types_draws_and_bills_a_click_with_a_serving_key()
    {
        Assert.SkipUnless(
            Directory.Exists(Path.Combine(Folder, "node_modules")),
            "It needs Node, and 'npm install' in docs/shop."
        );
        await NodeAsync(
            [],
            "node_modules/openapi-typescript/bin/cli.js",
            "../openapi.json",
            "--output",
            "auction.d.ts",
            "--default-non-nullable",
            "false"
        );
        await NodeAsync([], "node_modules/typescript/bin/tsc");

        var node = await platform.SharedNodeAsync();
        await node.Operator.CreateSeriesAsync(Search() with { Id = "search" });
        var (acme, bolt) = (await node.AdvertiserAsync("search", 3), await node.AdvertiserAsync("search", 2));
        var shop = await node.Operator.CreateAccountAsync(
            Role.Operator,
            new(TestNode.NewId("shop")) { Scope = KeyScope.Serving }
        );
        Dictionary<string, string> variables = new()
        {
            ["AUCTION_URL"] = $"{node.Url}",
            ["AUCTION_KEY"] = shop.Key!,
            ["PAGE_BUDGET_MS"] = $"{Wait.Timeout.TotalMilliseconds}",
        };

        // The score of acme is 1.5, so bolt pays 1.5 for the half of its clicks that the top slot adds, and the reserve for the rest.
        var printed = await NodeAsync(variables, "out/search.js", $"{acme.Id}=0.5", bolt.Id);
        Assert.Equal($"top: {bolt.Id}\nside: {acme.Id}\nA click on {bolt.Id} billed 0.80.\n", printed);
    }

    private static async Task<string> NodeAsync(Dictionary<string, string> variables, params string[] arguments)
    {
        var start = new ProcessStartInfo("node", arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        using var process = Process.Start(start)!;
        var printed = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, string.Concat(printed));
        return printed[0];
    }
}
