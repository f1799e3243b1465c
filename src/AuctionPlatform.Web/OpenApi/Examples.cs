using System.Text.Json.Nodes;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>The example bodies, by name, from the <c>examples.json</c> of every feature's folder.</summary>
internal static class Examples
{
    private static readonly Dictionary<string, string> ByName = Load();

    public static JsonNode? Named(string name) => ByName.TryGetValue(name, out var json) ? JsonNode.Parse(json) : null;

    private static Dictionary<string, string> Load()
    {
        var assembly = typeof(Examples).Assembly;
        var examples = new Dictionary<string, string>();
        foreach (var resource in assembly.GetManifestResourceNames())
        {
            if (!resource.EndsWith(".examples.json", StringComparison.Ordinal))
            {
                continue;
            }

            using var file = assembly.GetManifestResourceStream(resource)!;
            foreach (var (name, example) in JsonNode.Parse(file)!.AsObject())
            {
                examples.Add(name, example!.ToJsonString());
            }
        }

        return examples;
    }
}
