using System.Text.Json;
using System.Text.Json.Nodes;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Trustees;

/// <summary>Replays an honest run's replies, with one field of one of them changed.</summary>
internal sealed class FieldChanges(List<(Asked Asked, RawReply Reply)> honest, Random random)
{
    /// <summary>A seeded sample of all the fields: for each, where it is, and a relay's answers with it changed.</summary>
    public IEnumerable<(string Where, Func<Asked, Task<RawReply>> Answer)> Sample(int count)
    {
        var fields = honest
            .SelectMany(
                (passed, place) => Enumerable.Range(0, CountFields(passed.Reply)).Select(field => (place, field))
            )
            .ToArray();
        random.Shuffle(fields);
        foreach (var (place, field) in fields.Take(count))
        {
            var replies = honest.ToList();
            var (text, path) = Change(honest[place].Reply, field);
            replies[place] = (honest[place].Asked, honest[place].Reply with { Text = text });
            yield return ($"{honest[place].Asked.Path} {path}", asked => Task.FromResult(Take(replies, asked)));
        }
    }

    /// <summary>Whether the honest run sent this too. A cosignature holds the time, so only its checkpoint counts.</summary>
    public bool WasSent(Asked sent) =>
        honest.Exists(passed => passed.Asked.Path == sent.Path && Gist(passed.Asked) == Gist(sent));

    private static string? Gist(Asked asked) =>
        asked.Is("POST", "/cosignatures") ? asked.Body!.Split("\\n\\n")[0] : asked.Body;

    // Each reply is given once, but the last of its kind again and again.
    private static RawReply Take(List<(Asked Asked, RawReply Reply)> replies, Asked asked)
    {
        bool Fits((Asked Asked, RawReply) passed) =>
            (passed.Asked.Method, passed.Asked.Path, passed.Asked.Query) == (asked.Method, asked.Path, asked.Query);

        var first = replies.FindIndex(Fits);
        if (first < 0)
        {
            return Relay.Failure(404);
        }

        var reply = replies[first].Reply;
        if (first != replies.FindLastIndex(Fits))
        {
            replies.RemoveAt(first);
        }

        return reply;
    }

    private static bool IsJson(RawReply reply) => reply.Text.StartsWith('{');

    private static int CountFields(RawReply reply) => IsJson(reply) ? Fields(reply.Json).Count() : 1;

    private static IEnumerable<JsonNode> Fields(JsonNode? node)
    {
        IEnumerable<JsonNode?> children = node switch
        {
            JsonObject fields => fields.Select(field => field.Value),
            JsonArray items => items,
            _ => [],
        };
        return children.OfType<JsonNode>().SelectMany(child => Fields(child).Prepend(child));
    }

    private static void Remove(JsonNode field)
    {
        (field.Parent as JsonArray)?.Remove(field);
        (field.Parent as JsonObject)?.Remove(field.GetPropertyName());
    }

    private (string Text, string Path) Change(RawReply reply, int place)
    {
        if (!IsJson(reply))
        {
            return (Misspell(reply.Text), "text");
        }

        var json = reply.Json;
        var field = Fields(json).ElementAt(place);
        var path = field.GetPath();
        switch (random.Next(4) == 0 ? JsonValueKind.Undefined : field.GetValueKind())
        {
            case JsonValueKind.String:
                field.ReplaceWith(Misspell((string)field!));
                break;
            case JsonValueKind.Number:
                field.ReplaceWith((long)field + (random.Next(2) * 2) - 1);
                break;
            case JsonValueKind.True or JsonValueKind.False:
                field.ReplaceWith(!(bool)field);
                break;
            default:
                Remove(field);
                break;
        }

        return (json.ToJsonString(), path);
    }

    // A digit for a digit, where there is one, so that the text mostly stays well-formed.
    private string Misspell(string text)
    {
        int[] digits = [.. Enumerable.Range(0, text.Length).Where(place => char.IsAsciiDigit(text[place]))];
        if (digits is [])
        {
            return text + "x";
        }

        var changed = text.ToCharArray();
        var at = digits[random.Next(digits.Length)];
        changed[at] = changed[at] == '9' ? '8' : (char)(changed[at] + 1);
        return new(changed);
    }
}
