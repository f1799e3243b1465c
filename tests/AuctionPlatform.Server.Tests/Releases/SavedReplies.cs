using System.Text.Json.Nodes;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Releases;

/// <summary>What a release answered about its history. A later one must say the same, though it may say more.</summary>
internal static class SavedReplies
{
    public const string FileName = "replies.json";

    private static readonly string[] Paths =
    [
        "bills",
        "charges",
        "bidders",
        "operators",
        "trustees",
        "activity",
        "series",
        "series/weekly/events",
        "series/search/events",
        "series/search/draws",
        "rounds",
        "rounds?series=weekly",
        "rounds?series=search",
        "bidders/acme/bill/entries",
        "bidders/bolt/bill/entries",
        "rounds/delivered/billing",
        "rounds/drawn/billing",
        "rounds/round-keys/trustees",
        "rounds/round-keys/terms",
        "ledger/entries",
    ];

    public static async Task WriteAsync(TestNode node, string folder)
    {
        List<string> lines = [];
        foreach (var path in Paths)
        {
            lines.Add($"\"{path}\":{(await AskAsync(node, path)).ToJsonString()}");
        }

        await File.WriteAllTextAsync(Path.Combine(folder, FileName), $"{{\n{string.Join(",\n", lines)}\n}}\n");
    }

    public static async Task AssertStillGivenAsync(TestNode node, string folder)
    {
        foreach (
            var (path, saved) in JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(folder, FileName)))!.AsObject()
        )
        {
            AssertHolds(saved, await AskAsync(node, path), path);
        }
    }

    private static async Task<JsonNode> AskAsync(TestNode node, string path)
    {
        var isPaged = path.Split('/') is not ["rounds", _, _];
        var limit = isPaged ? $"{(path.Contains('?', StringComparison.Ordinal) ? '&' : '?')}limit=1000" : "";
        var reply = await node.SendAsync("GET", $"/v1/{path}{limit}", TestNode.OperatorKey);
        Assert.True(reply.Status == 200, $"{path}: {reply.Text}");
        return reply.Json;
    }

    private static void AssertHolds(JsonNode? saved, JsonNode? given, string place)
    {
        switch (saved, given)
        {
            case (JsonObject fields, JsonObject others):
                Assert.All(fields, field => AssertHolds(field.Value, others[field.Key], $"{place}.{field.Key}"));
                break;
            case (JsonArray items, JsonArray others) when items.Count == others.Count:
                Assert.All(items, (item, index) => AssertHolds(item, others[index], $"{place}[{index}]"));
                break;
            default:
                Assert.True(
                    JsonNode.DeepEquals(saved, given),
                    $"{place} was {saved?.ToJsonString()}, and is {given?.ToJsonString()}."
                );
                break;
        }
    }
}
