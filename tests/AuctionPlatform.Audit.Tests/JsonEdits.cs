using System.Text.Json;
using System.Text.Json.Nodes;

namespace AuctionPlatform.Audit.Tests;

/// <summary>Every document that is one changed, dropped, added or moved fact away from a given one.</summary>
internal static class JsonEdits
{
    public static IEnumerable<(string What, string Json)> Of(string json, Random random)
    {
        var honest = JsonNode.Parse(json)!;
        foreach (var (place, original) in Descendants(honest).Index())
        {
            foreach (var (verb, edit) in Edits(original, random))
            {
                var root = JsonNode.Parse(json)!;
                var node = Descendants(root).ElementAt(place);
                var what = $"{node.GetPath()}: {verb}";
                edit(node);
                if (!JsonNode.DeepEquals(root, honest))
                {
                    yield return (what, root.ToJsonString());
                }
            }
        }
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        (
            node switch
            {
                JsonObject fields => fields.Select(field => field.Value),
                JsonArray items => items,
                _ => [],
            }
        )
            .OfType<JsonNode>()
            .SelectMany(Descendants)
            .Prepend(node);

    private static IEnumerable<(string, Action<JsonNode>)> Edits(JsonNode original, Random random)
    {
        if (original.Parent is not null)
        {
            yield return ("dropped", node =>
                _ = node.Parent is JsonArray items
                    ? items.Remove(node)
                    : node.Parent!.AsObject().Remove(node.GetPropertyName())
            );
            yield return ("made null", node => node.ReplaceWith<string?>(null));
        }

        if (original.Parent is JsonArray siblings)
        {
            yield return ("repeated", node => node.Parent!.AsArray().Insert(node.GetElementIndex(), node.DeepClone()));
            yield return ("moved", node => Move(node, (node.GetElementIndex() + 1) % siblings.Count));
        }

        foreach (var edit in EditsOfValue(original, random))
        {
            yield return edit;
        }
    }

    private static (string, Action<JsonNode>)[] EditsOfValue(JsonNode original, Random random) =>
        original.GetValueKind() switch
        {
            JsonValueKind.Object => [("given a field", node => node["extra"] = "1")],
            JsonValueKind.Array => [("given an item", node => node.AsArray().Add("extra"))],
            JsonValueKind.Number =>
            [
                ("raised", node => node.ReplaceWith((int)node + 1)),
                ("lowered", node => node.ReplaceWith((int)node - 1)),
            ],
            JsonValueKind.String =>
            [
                ("changed", node => node.ReplaceWith(Flip((string)node!, random))),
                ("lengthened", node => node.ReplaceWith($"{node}1")),
            ],
            _ => [("negated", node => node.ReplaceWith(!(bool)node))],
        };

    private static void Move(JsonNode node, int place)
    {
        var items = node.Parent!.AsArray();
        items.Remove(node);
        items.Insert(place, node);
    }

    private static string Flip(string text, Random random)
    {
        var at = random.Next(text.Length);
        return $"{text[..at]}{(char)(text[at] ^ 1)}{text[(at + 1)..]}";
    }
}
